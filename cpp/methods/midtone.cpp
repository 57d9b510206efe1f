// The midtone transfer function, placed by the median and its absolute deviation.
#include "methods/common/between.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

// The median absolute deviation of normal noise, times this, is its standard deviation.
constexpr double normal_consistency = 1.4826;

// Where over half of the pixels have one tone, the distance to the next tone stands in.
double deviation_from(double median, const Histogram& histogram, int64_t tile) {
  const Levels& levels = histogram.levels;
  const double* const counts = histogram.row(tile);
  const auto distance = [&](int level) {
    return level < 0 || level >= levels.count() ? HUGE_VAL
                                                : std::abs(levels.position(level) - median);
  };
  int below = levels.level_of(median), above = below + 1;
  double missing = histogram.total(tile) / 2;
  while (below >= 0 || above < levels.count()) {
    const int level = distance(below) <= distance(above) ? below-- : above++;
    missing -= counts[level];
    if (missing <= 0 && counts[level] > 0 && distance(level) > 0) return distance(level);
  }
  return 0;
}

// It takes the knee to a half.
double transferred(double fraction, double knee) {
  return fraction * (1 - knee) / (fraction * (1 - knee) + (1 - fraction) * knee);
}

CurveBuilder midtone_builder(const Midtone& given) {
  const auto place = [=](const Histogram& histogram, int64_t tile, const Percentiles&) {
    const Range range = histogram.levels.range();
    const double median = Percentiles(histogram, tile).at(50);
    Range ends{median - given.sigmas * normal_consistency * deviation_from(median, histogram, tile),
               range.high};
    // Nothing is darker than the type's black or the caller's. The darkest pixel is not that.
    const bool has_black =
        !histogram.input_range || !histogram.input_range->without_outliers().follows_extent();
    if (has_black && median > range.low) ends.low = range.clamped(ends.low);
    const double along = ends.fraction_of(median);
    if (!(along > 0 && along < 1)) return Placement{ends};
    // With the target for its knee, the function gives the knee that leads to the target.
    return Placement{ends, transferred(along, given.target)};
  };
  return between({Basis::rank}, place, transferred);
}

}  // namespace

Declaration midtone() {
  return Declare<Midtone>("midtone")
      .parameter("sigmas", &Midtone::sigmas, Check::positive())
      .parameter("target", &Midtone::target, Check::number(0.001, 0.999))
      .builder(midtone_builder);
}

}  // namespace tonewright::core::methods
