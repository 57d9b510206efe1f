#include <string>

#include "bindings/arrays.hpp"
#include "measure/count.hpp"
#include "measure/extent.hpp"
#include "measure/survey.hpp"

namespace tonewright::bindings {
namespace {

Statistic statistic_of(const std::optional<py::tuple>& given, const Source& source) {
  if (!given) return {};
  const py::tuple& fields = *given;
  require(fields.size() == 5, "a statistic has five fields");
  Statistic statistic{StatisticKind::none,
                      fields[1].cast<int>(),
                      fields[2].cast<double>(),
                      {},
                      fields[4].cast<double>()};
  const auto name = fields[0].cast<std::string>();
  if (name == "variance_gate") statistic.kind = StatisticKind::variance_gate;
  if (name == "variance") statistic.kind = StatisticKind::variance;
  if (name == "difference_gate") statistic.kind = StatisticKind::difference_gate;
  if (name == "edges") statistic.kind = StatisticKind::edges;
  if (name == "importance") {
    statistic.kind = StatisticKind::importance;
    statistic.weights = view_of(fields[3]);
    require(statistic.weights.shape == source.pixels.shape, "weights must match the pixels");
  }
  require(statistic.kind != StatisticKind::none, "unknown statistic");
  require(statistic.window > 0 && statistic.window <= max_variance_window, "bad window");
  require(statistic.threshold >= 0 && statistic.threshold <= 1, "a threshold must be 0 to 1");
  return statistic;
}

py::tuple count_tiles(const py::tuple& source_fields, const py::tuple& level_fields,
                      const Index3& grid, const std::optional<py::tuple>& statistic_fields) {
  const Source source = source_of(source_fields);
  const Levels levels = levels_of(level_fields);
  const Statistic statistic = statistic_of(statistic_fields, source);
  require_grid(grid, levels);
  const std::vector<py::ssize_t> shape{grid[0] * grid[1] * grid[2], levels.count()};
  auto counts = zeros<int64_t>(shape);
  Tallies tallies{counts.mutable_data()};
  py::tuple result = py::make_tuple(counts);
  if (statistic_fields) {
    auto gathered = zeros<int64_t>(shape);
    auto totals = zeros<int64_t>({shape[0], 1});
    tallies.gathered = gathered.mutable_data();
    tallies.totals = totals.mutable_data();
    result = py::make_tuple(counts, gathered, totals);
  }
  {
    const py::gil_scoped_release released;
    count(source, levels, grid_boxes(source, grid), statistic, tallies);
  }
  return result;
}

std::pair<double, double> find_extent(const py::tuple& source_fields) {
  const Source source = source_of(source_fields);
  const py::gil_scoped_release released;
  const Extent found = extent(source);
  return {found.low, found.high};
}

py::tuple survey_levels(const py::tuple& source_fields, const py::tuple& level_fields) {
  const Source source = source_of(source_fields);
  const Levels levels = levels_of(level_fields);
  py::array_t<int64_t> counts(levels.count());
  py::array_t<double> lows(levels.count()), highs(levels.count());
  int64_t* count = counts.mutable_data();
  double *low = lows.mutable_data(), *high = highs.mutable_data();
  {
    const py::gil_scoped_release released;
    for (const SurveyBin& bin : survey(source, levels)) {
      *count++ = bin.count;
      *low++ = bin.tones.low;
      *high++ = bin.tones.high;
    }
  }
  return py::make_tuple(counts, lows, highs);
}

}  // namespace

void register_measure(py::module_& module) {
  module.attr("MAX_VARIANCE_WINDOW") = max_variance_window;
  module.attr("SUM_RESOLUTION") = sum_resolution;
  module.attr("DIFFERENCE_RESOLUTION") = difference_resolution;
  module.def("count", &count_tiles);
  module.def("extent", &find_extent);
  module.def("survey", &survey_levels);
}

}  // namespace tonewright::bindings
