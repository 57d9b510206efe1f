// Histogram warping, for each tile. analysis.hpp has the analysis.
#include "methods/common/slope_limit.hpp"
#include "methods/methods.hpp"
#include "methods/warp/analysis.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core::methods {
namespace {

// In the pool's units.
constexpr int64_t cost_per_level = 100;

std::vector<Detail> details_of(const WarpSpline& warp, const Range& input, const Range& output) {
  const auto within = [](const Range& range, std::vector<double> fractions) {
    for (double& each : fractions) each = range.low + range.span() * each;
    return fractions;
  };
  return {{"valleys", within(input, warp.valleys)},
          {"knots", within(input, warp.spline.knots)},
          {"knot_values", within(output, warp.spline.values)},
          {"knot_slopes", warp.spline.slopes}};
}

Curve warped(const Histogram& tones, const Range& output, const Warp& options, Gathering weighing) {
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
    const WarpSpline warp =
        design_warp({weights, fractions.data(), levels}, tones.total(tile), options);
    double* const values = curve.row(tile);
    warp.spline.evaluate(fractions.data(), values, levels);
    for (int level = 0; level < levels; ++level) values[level] = output.at(values[level]);
    if (!tones.grid.is_tiled()) curve.details = details_of(warp, tones.levels.range(), output);
  });
  // The spline is held to it only at its knots.
  if (tiles > 1) limit_slopes(curve, tones, options.max_slope);
  return curve;
}

Designer warp_designer(const Warp& options, const Context& context) {
  require(!(options.weigh_edges && context.has_weights),
          "pass either weigh_edges or weights, not both");
  const Gathering weighing = context.has_weights   ? Gathering::importance
                             : options.weigh_edges ? Gathering::edges
                                                   : Gathering::nothing;
  Needs needs{Basis::rank, {}, true};
  if (weighing != Gathering::nothing) needs.statistics.push_back({weighing});
  return {needs, [=](const Histogram& tones, const Range& output) {
            return warped(tones, output, options, weighing);
          }};
}

}  // namespace

Declaration warp() {
  const Check importance = Check::choice({"edges"}).or_none().or_array().described_as(
      "'edges' or an array of finite weights that are not negative");
  return Declare<Warp>("warp")
      .parameter("resolution", &Warp::resolution, Check::number(0.001, 0.25))
      .parameter("outliers", &Warp::outliers, Check::number(0, 0.25))
      .parameter("max_slope", &Warp::max_slope, Check::number(1, 1e6))
      .parameter(
          "importance", importance,
          [](const Warp& given) { return given.weigh_edges ? Value::word("edges") : Value{}; },
          [](Warp& given, const Value& value, ListItems&) {
            given.weigh_edges = value.kind == Value::Kind::word;
          })
      .as_weights()
      .designer(warp_designer);
}

}  // namespace tonewright::core::methods
