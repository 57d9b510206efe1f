#include "window/window.hpp"

#include <string>

#include "bindings/arrays.hpp"

namespace tonewright::bindings {
namespace {

constexpr int max_sliding_levels = 512;

WindowRule rule_of(const std::string& name, const std::vector<double>& numbers,
                   const Levels& levels, const Destination& destination) {
  if (name == "rank") {
    require(numbers.empty() || numbers.size() % 2 == 1, "expected targets, then their boundaries");
    const auto split = numbers.begin() + static_cast<int64_t>(numbers.size() + 1) / 2;
    return RankRule{{numbers.begin(), split}, {split, numbers.end()}};
  }
  require(levels.count() <= max_sliding_levels, "too many levels for a window");
  if (name == "clip" && numbers.size() == 1 && numbers[0] > 0) return ClipRule{numbers[0]};
  require(name == "octm" && numbers.size() == 5, "unknown rule");
  require(std::all_of(numbers.begin(), numbers.end(), [](double x) { return x >= 0; }),
          "options must not be negative");
  return OctmOptions{numbers[0], numbers[1],      numbers[2],      numbers[3],
                     numbers[4], destination.low, destination.high};
}

void map_windows(const std::vector<py::tuple>& source_fields, const py::tuple& level_fields,
                 int window, const std::string& rule_name, const std::vector<double>& numbers,
                 const py::tuple& destination_fields) {
  require(!source_fields.empty() && source_fields.size() <= max_window_planes,
          "window= links at most 64 channels");
  require(window > 0 && window % 2 == 1 && window <= max_window, "window out of range");
  std::vector<Source> planes;
  for (const py::tuple& fields : source_fields) {
    planes.push_back(source_of(fields));
    require(fields[0].is(source_fields[0][0]) && fields[5].equal(source_fields[0][5]),
            "planes must be of one image");
  }
  const Levels levels = levels_of(level_fields);
  const Destination destination = destination_of(destination_fields, planes.front());
  const WindowRule rule = rule_of(rule_name, numbers, levels, destination);
  const py::gil_scoped_release released;
  map_in_windows(planes, levels, window, rule, destination);
}

}  // namespace

void register_window(py::module_& module) {
  module.attr("MAX_WINDOW") = max_window;
  module.def("map_windows", &map_windows);
}

}  // namespace tonewright::bindings
