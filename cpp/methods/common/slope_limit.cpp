#include "methods/common/slope_limit.hpp"

#include <numeric>

namespace tonewright::core {
namespace {

// Each round settles at least one more step, and a handful are usual.
constexpr int most_rounds = 64;

// The ends, and the levels that have pixels in any tile.
List<int> levels_in_use(const Histogram& histogram) {
  List<int> used{0};
  for (int level = 1, last = histogram.levels.count() - 1; level <= last; ++level) {
    int64_t tile = 0;
    while (tile < histogram.grid.count() && histogram.row(tile)[level] == 0) ++tile;
    if (tile < histogram.grid.count() || level == last) used.push_back(level);
  }
  return used;
}

// A slope is from one of the `used` levels to the next, however many a depth puts between.
void limit_between(const List<int>& used, double* values, const Levels& levels, const Range& output,
                   double limit) {
  const int steps = levels.count() - 1;
  // As fractions of the ranges.
  List<double> runs(steps), rises(steps);
  for (int k = 0; k < steps; ++k) runs[k] = levels.fraction(k + 1) - levels.fraction(k);
  for (size_t n = 1; n < used.size(); ++n) {
    const int from = used[n - 1], to = used[n];
    const double run = levels.fraction(to) - levels.fraction(from);
    const double gained = (values[to] - values[from]) / output.span();
    for (int k = from; k < to; ++k) rises[k] = run > 0 ? gained * (runs[k] / run) : 0;
  }
  double added = 0;
  const auto rise = [&](int k) { return std::min(rises[k] + added * runs[k], limit * runs[k]); };
  for (int round = 0; round < most_rounds; ++round) {
    double missing = 1, open = 0;
    for (int k = 0; k < steps; ++k) {
      missing -= rise(k);
      open += rise(k) < limit * runs[k] ? runs[k] : 0;
    }
    if (missing < 1e-12 || open == 0) break;
    added += missing / open;
  }
  double risen = 0;
  values[0] = output.low;
  for (int k = 0; k < steps; ++k) values[k + 1] = output.at(risen += rise(k));
}

}  // namespace

double slope_limit(std::optional<double> given, const Grid& grid) {
  return given.value_or(grid.count() > 1 ? default_tile_slope : HUGE_VAL);
}

void limit_slopes(Curve& curve, const Histogram& histogram, double limit) {
  if (std::isinf(limit)) return;
  const List<int> used = levels_in_use(histogram);
  for (int64_t tile = 0; tile < curve.grid.count(); ++tile)
    limit_between(used, curve.row(tile), curve.levels, curve.output, limit);
}

void limit_slopes(double* values, const Levels& levels, const Range& output, double limit) {
  List<int> all(levels.count());
  std::iota(all.begin(), all.end(), 0);
  limit_between(all, values, levels, output, limit);
}

}  // namespace tonewright::core
