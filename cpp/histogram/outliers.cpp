#include "histogram/outliers.hpp"

#include <numeric>

namespace tonewright::core {
namespace {

// At each end, outliers are at most this share of the pixels. A small image may have a few anyway,
// up to the second share.
constexpr double few_share = 0.001, few_pixels = 4, most_share = 0.01;
// A gap before them is this many times the span of the rest, or of its mean gap if that is more:
// among labels, a wide gap is usual.
constexpr double far_spans = 0.25, far_gaps = 16;
// Samples may lie this many times the span of luma beyond it before they are looked at, and are
// then counted this far out.
constexpr double usual_color = 1, counted_color = 4;

double few_of(double total) {
  return std::min(std::max(few_share * total, few_pixels), most_share * total);
}

// The occupied levels that are reached from the middle without crossing a far gap.
class Cluster {
 public:
  // It starts with all but `few` pixels at each end. There must be more than twice as many.
  Cluster(const Levels& levels, const double* counts, double few)
      : levels_(levels), counts_(counts), ends_{0, levels.count() - 1} {
    for (const int side : {0, 1}) {
      for (double passed = 0; (passed += counts[ends_[side]]) <= few;) ends_[side] -= outward(side);
    }
    while (grew(far_spans) || (has_outliers() && grew(far_gaps / std::max(gaps_within(), 1)))) {
    }
  }

  bool has_outliers(int side) const { return next(side).has_value(); }
  bool has_outliers() const { return has_outliers(0) || has_outliers(1); }
  int end(int side) const { return ends_[side]; }
  Range tones() const { return {levels_.position(ends_[0]), levels_.position(ends_[1])}; }

 private:
  static int outward(int side) { return 2 * side - 1; }

  std::optional<int> next(int side) const {
    for (int level = ends_[side] + outward(side); level >= 0 && level < levels_.count();
         level += outward(side)) {
      if (counts_[level] > 0) return level;
    }
    return std::nullopt;
  }

  int gaps_within() const {
    return static_cast<int>(
        std::count_if(counts_ + ends_[0], counts_ + ends_[1], [](double n) { return n > 0; }));
  }

  // Takes in the nearer neighbour, if it is within so many spans. One tone alone takes any.
  bool grew(double spans) {
    double gaps[2] = {HUGE_VAL, HUGE_VAL};
    const std::optional<int> beyond[2] = {next(0), next(1)};
    for (const int side : {0, 1}) {
      if (const std::optional<int> level = beyond[side])
        gaps[side] = std::abs(levels_.position(*level) - levels_.position(ends_[side]));
    }
    const int side = gaps[1] < gaps[0] ? 1 : 0;
    const std::optional<int> nearer = beyond[side];
    if (!nearer || (ends_[0] < ends_[1] && gaps[side] > spans * tones().span())) return false;
    ends_[side] = *nearer;
    return true;
  }

  const Levels& levels_;
  const double* counts_;
  int ends_[2];
};

Range widened_by(const Range& range, double spans) {
  return {range.low - spans * range.span(), range.high + spans * range.span()};
}

// One hot channel moves luma little, and colours reach beyond it, so the samples must be counted.
std::optional<Range> inliers_of_samples(const SampleCounter& count_samples,
                                        const InputRange& input_range, const Range& extent,
                                        const Range& luma) {
  const Range wide = widened_by(luma, counted_color);
  Range counted{extent.clamped(wide.low), extent.clamped(wide.high)};
  if (!counted.is_proper()) counted = extent;
  const auto whole = [&](const Range& range) {
    return is_floating(input_range.type) ? range
                                         : Range{std::floor(range.low), std::ceil(range.high)};
  };
  const std::optional<Levels> exact = input_range.exact_levels(whole(counted));
  const Levels levels = exact.value_or(Levels::coarse(counted));
  const std::vector<double> counts = count_samples(levels);
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  if (counts.size() != size_t(levels.count()) || !(total > 0)) return std::nullopt;
  const Cluster cluster(levels, counts.data(), few_of(total));
  if (!cluster.has_outliers()) return std::nullopt;
  // A bin's samples lie below its level. Erring inward keeps floats within 0..1 that are.
  const double high = levels.position(std::max(cluster.end(1) - (exact ? 0 : 1), 0));
  const Range inliers = whole({cluster.has_outliers(0) ? cluster.tones().low : extent.low,
                               cluster.has_outliers(1) ? high : extent.high});
  return inliers.is_proper() ? std::optional(inliers) : std::nullopt;
}

}  // namespace

std::optional<Range> find_inliers(const Histogram& fine, const SampleCounter& count_samples) {
  if (!fine.input_range || !fine.input_range->extent || !fine.input_range->follows_extent())
    return std::nullopt;
  const Range extent = *fine.input_range->extent;
  const double total = fine.total(0);
  if (total == 0) return std::nullopt;
  const Cluster cluster(fine.levels, fine.row(0), few_of(total));
  if (!count_samples) return cluster.has_outliers() ? std::optional(cluster.tones()) : std::nullopt;
  const Range usual = widened_by(cluster.tones(), usual_color);
  if (!cluster.has_outliers() && usual.low <= extent.low && extent.high <= usual.high)
    return std::nullopt;
  return inliers_of_samples(count_samples, *fine.input_range, extent, cluster.tones());
}

std::optional<Range> find_inliers(const Histogram& fine) {
  if (fine.gathered.count(StatisticKind::samples) == 0) return find_inliers(fine, {});
  return find_inliers(fine, [&](const Levels& levels) {
    return fine.recounted(levels).gathered[StatisticKind::samples];
  });
}

std::pair<int, int> inlier_levels(const Levels& levels, const double* counts, double share) {
  const double total = std::accumulate(counts, counts + levels.count(), 0.0);
  const Cluster cluster(levels, counts, std::max(few_of(total), share * total));
  return {cluster.end(0), cluster.end(1)};
}

bool rules_out_outliers(const Histogram& some) {
  if (some.input_range && !some.input_range->follows_extent()) return true;
  std::vector<double> counts = some.counts;
  ++counts.front();
  ++counts.back();
  // Far more than their share of any outliers would have to be among these pixels.
  return !Cluster(some.levels, counts.data(), some.total(0) / 10).has_outliers();
}

Histogram within_inliers(const Histogram& fine) {
  if (!fine.input_range || !fine.input_range->inliers) return fine;
  const Range range = fine.input_range->inlier_range();
  std::vector<double> knots = fine.levels.positions();
  for (double& knot : knots) knot = range.clamped(knot);
  knots.insert(knots.end(), {range.low, range.high});
  return fine.recounted(Levels::at(std::move(knots)));
}

}  // namespace tonewright::core
