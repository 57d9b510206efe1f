// The automatic method: methods/automatic/choice.hpp on any type's scale, at any strength, and in
// tiles.
#include <numeric>

#include "methods/automatic/choice.hpp"
#include "methods/common/between.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

using automatic::mix;
using automatic::ramp;

// Where 0..1 of the levels lies between the type's black and white.
Range part_of_type(const Histogram& histogram) {
  if (!histogram.input_range || histogram.input_range->in_range) return {0, 1};
  const Range type = histogram.input_range->without_outliers().enclosing_range();
  const Range part{type.fraction_of(histogram.levels.low()),
                   type.fraction_of(histogram.levels.high())};
  return part.low <= part.high ? part : Range{0, 1};
}

// From 0 for a picture to 1 for measurements: deep data that leaves its type's range unused, or
// floats well outside 0..1.
double data_likelihood(const Histogram& histogram, const automatic::Summary& summary) {
  const std::optional<InputRange>& input_range = histogram.input_range;
  if (!input_range || input_range->type == PixelType::uint8 || input_range->in_range ||
      input_range->bits)
    return 0;
  const automatic::Summary in_type = summary.within(part_of_type(histogram));
  const double used = in_type.channel_ends.span();
  // As a picture, less than one 8-bit level would be blank.
  const double is_minute = ramp(used, 1.0 / 255, 0.25 / 255);
  if (is_floating(input_range->type))
    return std::max(is_minute,
                    ramp(std::max(-histogram.levels.low(), histogram.levels.high() - 1), 0.1, 1));
  // A blank page is narrow too, but instruments seldom work so near the top.
  const double is_page =
      ramp(in_type.at(0.5), 0.6, 0.75) * automatic::PaperCurve::likelihood(in_type);
  return std::max(is_minute, ramp(used, 0.32, 0.25) * (1 - is_page));
}

// Fills in function(fraction) at each level, kept within 0..1 and from ever falling. Among
// thousands of levels most stretches are straight to half a 16-bit step, and are drawn so.
template <class Function>
void draw(const Levels& levels, double* values, Function function) {
  constexpr int stride = 16;
  constexpr double tolerance = 0.5 / 65535, gentle = 1.0 / 1024;
  const auto value_at = [&](int level) { return function(levels.fraction(level)); };
  double start = value_at(0), highest = values[0] = std::clamp(start, 0.0, 1.0);
  for (int first = 0; first < levels.count() - 1; first += stride) {
    const int count = std::min(stride, levels.count() - 1 - first), middle = count / 2;
    const double end = value_at(first + count), rise = (end - start) / count;
    const bool is_straight = levels.are_even() && std::abs(rise) < gentle &&
                             std::abs(start + middle * rise - value_at(first + middle)) < tolerance;
    for (int k = 1; k <= count; ++k) {
      const double value = is_straight ? start + k * rise : value_at(first + k);
      values[first + k] = highest = std::max(highest, std::min(value, 1.0));
    }
    start = end;
  }
}

// Takes each tile's brightness part of the way to that of the whole.
void even_out(const Curve& curve, const Histogram& histogram, double amount) {
  const int count = curve.levels.count();
  List<double> means(curve.grid.count());
  for (int64_t tile = 0; tile < curve.grid.count(); ++tile) {
    const double sum = std::inner_product(curve.row(0), curve.row(1), histogram.row(tile), 0.0);
    means[tile] = std::clamp(sum / histogram.total(tile), 0.02, 0.98);
  }
  const double overall = std::accumulate(means.begin(), means.end(), 0.0) / double(means.size());
  for (int64_t tile = curve.grid.count() - 1; tile >= 0; --tile) {
    const double whole_way = automatic::odds_of(overall) / automatic::odds_of(means[tile]);
    const double gain = std::pow(std::clamp(whole_way, 1 / 6.0, 6.0), 0.4 * amount);
    std::transform(curve.row(0), curve.row(0) + count, curve.row(tile),
                   [gain](double tone) { return automatic::exposed(tone, gain); });
  }
}

bool has_bright_outliers(const Histogram& histogram) {
  const std::optional<InputRange>& input_range = histogram.input_range;
  return input_range && input_range->extent && input_range->inliers &&
         input_range->extent->high > histogram.levels.high();
}

// With one more level, which is this part of the way to white. A few stars are beyond the range as
// hot pixels are, and must not be as dark as the brightest noise.
Curve with_top(const Curve& curve, double part) {
  const Levels& levels = curve.levels;
  const int count = levels.count();
  const double top = levels.high() + levels.range().span() / (count - 1);
  List<double> knots = levels.positions();
  knots.push_back(top);
  if (!(top > levels.high() && std::isfinite(top - levels.low()))) return curve;
  Curve longer{levels.are_even() ? Levels(levels.low(), top, count + 1, levels.slack())
                                 : Levels(std::move(knots)),
               curve.grid, curve.output};
  for (int64_t tile = 0; tile < curve.grid.count(); ++tile) {
    double* const end = std::copy_n(curve.row(tile), count, longer.row(tile));
    *end = mix(end[-1], curve.output.high, part);
  }
  longer.chroma = {curve.chroma.black * (count - 1) / count, curve.chroma.saturation};
  return longer;
}

Curve chosen_curve(const Histogram& histogram, const Range& output, double strength) {
  const Levels& levels = histogram.levels;
  const Range in_type = part_of_type(histogram);
  const automatic::Summary summary = automatic::summarize(histogram, in_type);
  const double data = data_likelihood(histogram, summary);
  // A picture is judged within its type, and data within its own range.
  const Range frame{mix(in_type.low, 0, data), mix(in_type.high, 1, data)};
  const automatic::Choice choice(summary.within(frame), data);

  Curve curve{levels, histogram.grid, output};
  draw(levels, curve.row(0), [&](double fraction) {
    const double tone = frame.at(fraction);
    return mix(tone, choice(tone), std::max(strength, 1.0));
  });
  if (histogram.grid.is_tiled()) even_out(curve, histogram, choice.as_picture + choice.as_paper);
  const double part = std::min(strength, 1.0);
  for (int64_t tile = 0; tile < histogram.grid.count(); ++tile) {
    double* const values = curve.row(tile);
    for (int level = 0; level < levels.count(); ++level) {
      const double value = values[level];
      values[level] =
          output.at(part == 1 ? value : mix(in_type.at(levels.fraction(level)), value, part));
    }
  }

  const auto [slope, height] = choice.black_point_line();
  const double black = -mix(in_type.low, height + slope * frame.low, part) /
                       mix(in_type.span(), slope * frame.span(), part);
  curve.chroma = {black > -1e30 ? black : -1e30, std::pow(choice.saturation(), part)};
  curve.is_identity = strength == 0;
  if (choice.as_noise * part > 0 && has_bright_outliers(histogram))
    curve = with_top(curve, choice.as_noise * part);

  const automatic::PictureCurve& picture = choice.picture;
  const auto note = [&](const char* name, double value) {
    curve.details.push_back({name, {value}, false});
  };
  curve.details = details_of(
      {levels.range().at(summary.channel_ends.low), levels.range().at(summary.channel_ends.high)});
  note("gain", picture.stretch.gain);
  // Programs may read this, though the exposure needs no gamma.
  note("gamma", 1);
  note("shadow_lift", picture.exposure - 1);
  note("spread", picture.spread);
  note("paper", choice.as_paper);
  note("noise", choice.as_noise);
  note("amount", (choice.as_picture + choice.as_paper + choice.as_noise) * strength);
  return curve;
}

CurveBuilder automatic_builder(const Automatic& given) {
  return {{Basis::rank, {{StatisticKind::samples}}},
          [=](const Histogram& histogram, const Range& output) {
            return chosen_curve(histogram, output, given.strength);
          },
          true};
}

}  // namespace

Declaration automatically() {
  return Declare<Automatic>("auto")
      .parameter("strength", &Automatic::strength, Check::number(0, 2))
      .builder(automatic_builder);
}

}  // namespace tonewright::core::methods
