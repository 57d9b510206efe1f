// T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
// for Image Contrast Enhancement", section 3: equalize a compromise between the histogram and a
// flat one. Histograms are scaled so that the mean bin is 1.
#include "methods/common/equalized.hpp"
#include "methods/common/pairwise_sum.hpp"
#include "methods/methods.hpp"
#include "methods/soft_equalize/smooth.hpp"

namespace tonewright::core::methods {
namespace {

constexpr int variance_window = 3;
// The local variance that weighs 1: a standard deviation of a tenth of the range. No pixel weighs
// more, or the few along a horizon would speak for the whole sky.
constexpr double unit_variance = 0.01;
// The paper's variances are of 8-bit levels, and have no limit.
constexpr double published_unit = 1.0 / (255 * 255);
// Keeps a level that has neither weight nor uniformity from making the system singular.
constexpr double least_weight = 1e-9;

// The penalty on each bin's height: that of uniformity, and at the ends that of stretching too.
List<double> penalties_of(const Levels& levels, const SoftEqualize& given) {
  List<double> penalties(levels.count(), given.uniformity);
  const double margin = 1e-4 * levels.range().span() / (levels.count() - 1);
  const double black = given.black.value_or(-HUGE_VAL) + margin;
  const double white = given.white.value_or(HUGE_VAL) - margin;
  for (int level = 0; level < levels.count() && given.stretch > 0; ++level) {
    const double position = levels.position(level);
    if (position <= black || position >= white) penalties[level] += given.stretch;
  }
  return penalties;
}

// How closely each bin must follow the image's own.
void weigh_by_variance(const Histogram& histogram, int64_t tile, double unit,
                       List<double>& weights) {
  const double* const counts = histogram.row(tile);
  const double* const variances =
      &histogram.statistic(StatisticKind::variance, "weighted")[tile * weights.size()];
  for (size_t level = 0; level < weights.size(); ++level) {
    const double mean = variances[level] / (counts[level] > 0 ? counts[level] : 1);
    weights[level] = mean / unit + least_weight;
  }
}

List<double> compromise(const Histogram& histogram, const SoftEqualize& given) {
  const int levels = histogram.levels.count();
  const double scale = histogram.input_range ? (levels - 1.0) / density_steps : 1;
  const double uniformity = given.uniformity, smoothing = given.smoothing * (scale * scale);
  const List<double> penalties = penalties_of(histogram.levels, given);
  List<double> modified(histogram.counts.size()), weights(levels, 1), diagonal(levels);
  for (int64_t tile = 0; tile < histogram.grid.count(); ++tile) {
    if (given.weighted)
      weigh_by_variance(histogram, tile, given.published ? published_unit : unit_variance, weights);
    const double* const counts = histogram.row(tile);
    const double total = pairwise_sum(levels, counts);
    double* const heights = &modified[tile * levels];
    for (int level = 0; level < levels; ++level) heights[level] = counts[level] / total * levels;
    if (given.norm == SoftEqualize::Norm::l1) {
      for (int level = 0; level < levels; ++level) {
        const double penalty = std::max(penalties[level], least_weight), reach = weights[level] / 2;
        heights[level] = std::clamp(heights[level], (uniformity - reach) / penalty,
                                    (uniformity + reach) / penalty);
      }
      continue;
    }
    for (int level = 0; level < levels; ++level) {
      diagonal[level] = weights[level] + penalties[level];
      heights[level] = weights[level] * heights[level] + uniformity;
    }
    smooth(diagonal.data(), smoothing, heights, levels);
  }
  return modified;
}

CurveBuilder soft_builder(const SoftEqualize& given, const Context& context) {
  require(given.norm != SoftEqualize::Norm::l1 || given.smoothing == 0,
          "smoothing cannot be combined with norm='l1'");
  require(given.stretch == 0 || given.black || given.white,
          "stretch needs black or white, to say which tones it compresses");
  require(given.weighted || !given.published,
          "published changes only the weights, so it needs weighted=True");
  HistogramSpec spec{Basis::density};
  if (given.weighted)
    spec.statistics = {
        {StatisticKind::variance, variance_window, given.published ? 0 : unit_variance}};
  return {spec,
          [seen = with_ends_seen(given, context)](const Histogram& histogram, const Range& output) {
            return equalized(histogram, compromise(histogram, seen).data(), output);
          }};
}

}  // namespace

Declaration soft_equalize() {
  return Declare<SoftEqualize>("soft_equalize")
      .parameter("uniformity", &SoftEqualize::uniformity, Check::number(0, 1e12))
      .parameter("smoothing", &SoftEqualize::smoothing, Check::number(0, 1e9))
      .parameter("weighted", &SoftEqualize::weighted, Check::flag())
      .parameter("norm", &SoftEqualize::norm, Check::choice({"l2", "l1"}))
      .parameter("black", &SoftEqualize::black, optional_position())
      .parameter("white", &SoftEqualize::white, optional_position())
      .parameter("stretch", &SoftEqualize::stretch, Check::number(0, 1e12))
      .parameter("published", &SoftEqualize::published, Check::flag())
      .builder(soft_builder);
}

}  // namespace tonewright::core::methods
