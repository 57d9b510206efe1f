// The linear stretch between percentiles.
#include <numeric>

#include "design/slope_limit.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

// The tones to become black and white: the percentiles, or if they coincide, the darkest and the
// brightest, or else the ends of the range.
Range ends_of(const Histogram& tones, int64_t tile, const Range& percentiles) {
  const Levels& levels = tones.levels;
  std::vector<double> running(levels.count());
  std::partial_sum(tones.row(tile), tones.row(tile) + levels.count(), running.begin());
  const auto tone_at = [&](double percent) {
    const double wanted = std::max(percent / 100 * (1 - 1e-14), 1e-300);
    const auto is_short = [&](double count) { return count / running.back() < wanted; };
    const auto found = std::partition_point(running.begin(), running.end() - 1, is_short);
    return levels.position(static_cast<int>(found - running.begin()));
  };
  for (const Range& percents : {percentiles, Range{0, 100}}) {
    const Range ends{tone_at(percents.low), tone_at(percents.high)};
    if (ends.low < ends.high) return ends;
  }
  return levels.range();
}

Curve stretched(const Histogram& tones, const Range& output, const Range& percentiles,
                double max_slope) {
  const Levels& levels = tones.levels;
  // Slopes are relative to the straight line, which outliers must not flatten.
  const bool has_outliers = tones.origin && tones.origin->bulk;
  const Range usual = has_outliers ? tones.origin->bulk_range() : levels.range();
  const double span = usual.span();
  Curve curve{levels, tones.grid, output};
  for (int64_t tile = 0; tile < tones.grid.count(); ++tile) {
    const Range ends = ends_of(tones, tile, percentiles);
    // A capped line turns about the tone that the full one leaves in place.
    const double width = std::max(ends.span(), span / max_slope);
    const double room = std::max(span - ends.span(), std::numeric_limits<double>::min());
    const double black =
        ends.low - std::max(ends.low - usual.low, 0.0) * ((width - ends.span()) / room);
    double* const values = curve.row(tile);
    for (int level = 0; level < levels.count(); ++level) {
      const double above = std::clamp(levels.position(level) - black, 0.0, width);
      values[level] = std::min(output.low + above * output.span() / width, output.high);
    }
  }
  return curve;
}

}  // namespace

Designer stretch(const Range& percentiles, std::optional<double> max_slope) {
  require(percentiles.low >= 0 && percentiles.low < percentiles.high && percentiles.high <= 100,
          "percentiles must increase within 0 to 100");
  require(max_slope.value_or(1) >= 1, "max_slope must be at least 1");
  const Basis basis = percentiles == Range{0, 100} ? Basis::ends : Basis::rank;
  const bool is_capped = !std::isinf(max_slope.value_or(HUGE_VAL));
  // A capped line has corners between the tones that occur.
  Needs needs{basis, {}, basis == Basis::rank || !is_capped};
  needs.quantiles = {percentiles.low / 100, percentiles.high / 100};
  // Percentiles that outliers can reach are asked for on purpose.
  const bool reaches_ends = percentiles.low < 0.1 || percentiles.high > 99.9;
  if (reaches_ends) needs.keeps_outliers = Keeping::always;
  return {needs, [=](const Histogram& tones, const Range& output) {
            return stretched(tones, output, percentiles, slope_limit(max_slope, tones.grid));
          }};
}

}  // namespace tonewright::core::methods
