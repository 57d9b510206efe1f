// Linear light to a display's values: how bright the scene is to look, and a curve for each tile.
#include <numeric>

#include "methods/methods.hpp"
#include "methods/tone_map/stops.hpp"

namespace tonewright::core::tone_mapping {
namespace {

// The mean of the result, as a fraction of the output.
constexpr Range night_and_day{0.2, 0.455};
// Light has no unit, so a night is known by its shape: a dark mass with a long bright tail. This is
// the dark tail's part of both tails, from a sure night to a sure day.
constexpr Range dark_tail_share{0.24, 0.34};
// The brightest thousandth adds to the bright tail, by this weight and up to so many stops.
constexpr double lamp_weight = 0.15, furthest_lamp = 12;
// A lamp at night lights what is around it, whereas the sun or a fill lies beyond a gap. Above the
// 97th percentile, light loses its say over a gap of so many stops. A step is empty below a share.
constexpr Range detaching{1, 3};
constexpr double bulk_share = 0.97, empty_share = 2e-6;
// White is the brightest thousandth, unless that is so many stops above the 97th percentile.
constexpr double furthest_white = 7;
// The middle is at most so many stops below white. What is darker still is a ground of noise.
constexpr double deepest_middle = 13;
// A tile's S follows its mean by this much, within so many stops. At night none is brightened.
constexpr double adaptation = 0.6;
constexpr Range adapted_stops{-3, 8}, averaged_stops{-6, 9};
// A tile with this part of the usual number of pixels gets half of its detail.
constexpr double sparse_share = 0.02;

double sum_of(const List<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

class Scene {
 public:
  Scene(const Histogram& histogram, double exposure)
      : stops_(histogram),
        counts_(stops_.spread(histogram.summed_tiles().data())),
        exposure_(exposure) {
    // A scene without light gets the curve of one with a little at every step.
    if (sum_of(counts_) == 0) std::fill(counts_.begin(), counts_.end(), 1.0);
    running_.resize(counts_.size() + 1);
    std::partial_sum(counts_.begin(), counts_.end(), running_.begin() + 1);
    median_ = stop_at(0.5);
    mean_ = mean_of(counts_);
    white_ = std::min(stop_at(0.999), stop_at(bulk_share) + furthest_white);
    const List<double> attached = attached_light();
    daylight_ = daylight_of(attached);
    const double deepest = std::min(white_, stop_in(attached, 0.999)) - deepest_middle;
    middle_ = stops_.range().clamped(std::max(middle_for(night_and_day.at(daylight_)), deepest));
    whole_ = optimized(s_curve(stops_, middle_, white_), counts_);
  }

  List<Detail> details() const {
    return {{"middle", {stops_.tone_at(middle_ - exposure_)}, false, true},
            {"daylight", {daylight_}, false}};
  }

  // `usual` is the tile's share of the pixels if all are valid.
  void write(const double* counts, double usual, double detail, const Range& output,
             double* values) const {
    List<double> curve = whole_;
    const List<double> own = stops_.spread(counts);
    if (const double share = sum_of(own) / running_.back(); detail > 0 && share > 0) {
      const double shift =
          std::clamp(mean_of(own) - mean_, adapted_stops.low * daylight_, adapted_stops.high);
      const double middle = stops_.range().clamped(middle_ + adaptation * shift);
      const List<double> local = optimized(s_curve(stops_, middle, white_), own);
      const double weight = detail * share / (share + sparse_share * std::max(usual - share, 0.0));
      for (size_t step = 0; step < curve.size(); ++step)
        curve[step] += weight * (local[step] - curve[step]);
    }
    stops_.write(curve, exposure_, output, values);
  }

 private:
  double stop_at(double share) const { return stop_in(running_, share); }
  double stop_in(const List<double>& running, double share) const {
    return stops_.at(place_of(running, share * running.back()) - 0.5);
  }

  // The running counts, without what lies beyond a gap.
  List<double> attached_light() const {
    List<double> attached(running_.size());
    double gap = 0, say = 1;
    for (size_t step = 0; step < counts_.size(); ++step) {
      const double fullness = std::min(counts_[step] / (empty_share * running_.back()), 1.0);
      if (running_[step] > bulk_share * running_.back())
        gap = (1 - fullness) * (gap + 1.0 / steps_per_stop);
      say = std::min(say, 1 - detaching.progress(gap));
      attached[step + 1] = attached[step] + say * counts_[step];
    }
    return attached;
  }

  double daylight_of(const List<double>& attached) const {
    const auto stops_to = [&](double share) {
      return std::abs(stop_in(attached, share) - median_);
    };
    const auto mean_over = [&](const Range& shares) {
      constexpr int samples = 20;
      double sum = 0;
      for (int k = 0; k < samples; ++k) sum += stops_to(shares.at(k / (samples - 1.0)));
      return sum / samples;
    };
    const double dark = mean_over({0.005, 0.1});
    const double bright =
        mean_over({0.9, 0.995}) + lamp_weight * std::min(stops_to(0.999), furthest_lamp);
    return dark_tail_share.progress(dark / (dark + bright));
  }

  // In stops from the median.
  double mean_of(const List<double>& counts) const {
    double sum = 0;
    for (int step = 0; step < stops_.count(); ++step)
      sum += counts[step] * averaged_stops.clamped(stops_.at(step) - median_);
    return sum / sum_of(counts);
  }

  double middle_for(double wanted_mean) const {
    Range middles = stops_.range().clamped(Range{median_ - 12, median_ + 12});
    for (int round = 0; round < 24; ++round) {
      const List<double> curve = s_curve(stops_, middles.at(0.5), white_);
      const double sum = std::inner_product(counts_.begin(), counts_.end(), curve.begin(), 0.0);
      (sum > wanted_mean * running_.back() ? middles.low : middles.high) = middles.at(0.5);
    }
    return middles.at(0.5);
  }

  Stops stops_;
  List<double> counts_, running_, whole_;
  // From 0 at night to 1. The others are in stops.
  double daylight_;
  double exposure_, median_, mean_, white_, middle_;
};

CurveBuilder builder_for(const ToneMap& given) {
  const auto design = [given](const Histogram& histogram, const Range& output) {
    const Scene scene(histogram, given.exposure);
    Curve curve{histogram.levels, histogram.grid, output};
    const int64_t tiles = histogram.grid.count();
    for (int64_t tile = 0; tile < tiles; ++tile)
      scene.write(histogram.row(tile), 1 / double(tiles), tiles > 1 ? given.detail : 0, output,
                  curve.row(tile));
    curve.chroma.saturation = given.saturation;
    curve.chroma.is_linear = true;
    curve.details = scene.details();
    return curve;
  };
  HistogramSpec spec{Basis::light};
  spec.outliers = OutlierPolicy::kept;
  return {spec, design, true};
}

}  // namespace
}  // namespace tonewright::core::tone_mapping

namespace tonewright::core::methods {

Declaration tone_map() {
  return Declare<ToneMap>("tone_map")
      .parameter("exposure", &ToneMap::exposure, Check::number(-10, 10))
      .parameter("detail", &ToneMap::detail, Check::number(0, 1))
      .parameter("saturation", &ToneMap::saturation, Check::number(0, 4))
      .tiles(6)
      .reading_light()
      .builder(tone_mapping::builder_for);
}

}  // namespace tonewright::core::methods
