// Histogram warping, for each tile. methods/warp/analysis.hpp has the analysis.
#include "methods/common/slope_limit.hpp"
#include "methods/methods.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core::methods {
namespace {

// In the pool's units.
constexpr int64_t cost_per_level = 100;

std::vector<Detail> details_of(const Warp& warp, const Range& input, const Range& output) {
  const auto within = [](const Range& range, std::vector<double> fractions) {
    for (double& each : fractions) each = range.low + range.span() * each;
    return fractions;
  };
  return {{"valleys", within(input, warp.valleys)},
          {"knots", within(input, warp.spline.knots)},
          {"knot_values", within(output, warp.spline.values)},
          {"knot_slopes", warp.spline.slopes}};
}

Curve warped(const Histogram& tones, const Range& output, const WarpOptions& options,
             Gathering weighing) {
  const std::vector<double>& gathered =
      weighing == Gathering::nothing ? tones.counts : tones.statistic(weighing, "importance");
  const std::vector<double> fractions = tones.levels.fractions();
  const int levels = tones.levels.count();
  const int64_t tiles = tones.grid.count();
  Curve curve{tones.levels, tones.grid, output};
  parallel_for(tiles, workers_for(tiles * levels * cost_per_level), [&](int64_t tile, int) {
    const double* weights = &gathered[tile * levels];
    if (std::all_of(weights, weights + levels, [](double weight) { return weight == 0; })) {
      weights = tones.row(tile);
    }
    const Warp warp = design_warp({weights, fractions.data(), levels}, tones.total(tile), options);
    double* const values = curve.row(tile);
    warp.spline.evaluate(fractions.data(), values, levels);
    for (int level = 0; level < levels; ++level) values[level] = output.at(values[level]);
    if (!tones.grid.is_tiled()) curve.details = details_of(warp, tones.levels.range(), output);
  });
  // The spline is held to it only at its knots.
  if (tiles > 1) limit_slopes(curve, tones, options.max_slope);
  return curve;
}

}  // namespace

Designer warp(const WarpOptions& options, Gathering weighing) {
  require(options.resolution >= 1e-3 && options.resolution <= 0.25,
          "resolution must be from 0.001 to 0.25");
  require(options.outliers >= 0 && options.outliers <= 0.25, "outliers must be from 0 to 0.25");
  require(options.max_slope >= 1 && options.max_slope <= 1e6, "max_slope must be from 1 to 1e6");
  Needs needs{Basis::rank, {}, true};
  if (weighing != Gathering::nothing) needs.statistics.push_back({weighing});
  require(weighing == Gathering::nothing || needs.statistics[0].is_sum(), "no such importance");
  return {needs, [=](const Histogram& tones, const Range& output) {
            return warped(tones, output, options, weighing);
          }};
}

}  // namespace tonewright::core::methods
