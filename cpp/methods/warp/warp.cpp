// Histogram warping, for each tile. analysis.hpp has the analysis.
#include "methods/common/equalized.hpp"
#include "methods/common/slope_limit.hpp"
#include "methods/methods.hpp"
#include "methods/warp/analysis.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core::methods {
namespace {

// In the pool's units.
constexpr int64_t cost_per_level = 100;

List<Detail> details_of(const WarpSpline& warp, const Range& input, const Range& output) {
  const auto within = [](const Range& range, List<double> fractions) {
    for (double& each : fractions) each = range.low + range.span() * each;
    return fractions;
  };
  return {{"valleys", within(input, warp.valleys), true, true},
          {"knots", within(input, warp.spline.knots), true, true},
          {"knot_values", within(output, warp.spline.values)},
          {"knot_slopes", warp.spline.slopes}};
}

Curve warped(const Histogram& histogram, const Range& output, const Warp& options,
             StatisticKind weighing) {
  const List<double>& gathered = weighing == StatisticKind::nothing
                                     ? histogram.counts
                                     : histogram.statistic(weighing, "importance");
  const List<double> fractions = histogram.levels.fractions();
  const int levels = histogram.levels.count();
  const int64_t tiles = histogram.grid.count();
  Curve curve{histogram.levels, histogram.grid, output};
  parallel_for(tiles, workers_for(tiles * levels * cost_per_level), [&](int64_t tile, int) {
    const double* weights = &gathered[tile * levels];
    if (std::all_of(weights, weights + levels, [](double weight) { return weight == 0; })) {
      weights = histogram.row(tile);
    }
    const WarpSpline warp =
        draw_warp(weights, fractions, histogram.total(tile), options, output, curve.row(tile));
    if (!histogram.grid.is_tiled())
      curve.details = details_of(warp, histogram.levels.range(), output);
  });
  // The spline is held to it only at its knots.
  if (tiles > 1) limit_slopes(curve, histogram, options.max_slope);
  return curve;
}

CurveBuilder warp_builder(const Warp& options, const Context& context) {
  require(!(options.weigh_edges && context.has_weights),
          "the importance is that of edges, so pass no weights");
  const StatisticKind weighing = context.has_weights   ? StatisticKind::importance
                                 : options.weigh_edges ? StatisticKind::edges
                                                       : StatisticKind::nothing;
  if (context.has_window) {
    require(weighing == StatisticKind::nothing, "a window cannot weigh by importance; use grid");
    // This curve only tells colours where black is. Windows lift a veil as equalizing does.
    return {HistogramSpec::density_alone(), [](const Histogram& histogram, const Range& output) {
              return equalized(histogram, histogram.counts.data(), output);
            }};
  }
  HistogramSpec spec{Basis::rank, {}, true};
  spec.outliers = OutlierPolicy::fenced;
  if (weighing != StatisticKind::nothing) spec.statistics.push_back({weighing});
  return {spec, [=](const Histogram& histogram, const Range& output) {
            return warped(histogram, output, options, weighing);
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
      .parameter("published", &Warp::published, Check::flag())
      .builder(warp_builder)
      .window([](const Warp& given, const Context& context) {
        return WindowDesign{given, context.output.range};
      });
}

}  // namespace tonewright::core::methods
