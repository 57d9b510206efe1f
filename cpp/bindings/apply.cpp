#include "apply/lookup.hpp"
#include "apply/map.hpp"
#include "bindings/arrays.hpp"

namespace tonewright::bindings {
namespace {

void map_curves(const py::tuple& source_fields, const py::tuple& level_fields, const Index3& grid,
                const Dense<double>& values, const std::pair<double, double>& chroma,
                const py::tuple& destination_fields) {
  const Source source = source_of(source_fields);
  const Levels levels = levels_of(level_fields);
  const Destination destination = destination_of(destination_fields, source);
  require_grid(grid, levels);
  require(values.size() == grid[0] * grid[1] * grid[2] * levels.count(),
          "expected a value for each level of each tile");
  if (source.pixels.pixel_count() == 0) return;
  const Curves curves{levels, grid, values.data()};
  const py::gil_scoped_release released;
  map(source, curves, {chroma.first, chroma.second}, destination);
}

void look_up(py::handle pixels, const py::array& entries, int32_t first, py::handle output) {
  const View in = view_of(pixels);
  const View out = view_of(output, true);
  require(in.shape == out.shape, "the output must be shaped like the input");
  require(entries.ndim() == 1 && entries.size() > 0 && (entries.flags() & py::array::c_style) &&
              entries.itemsize() == size_of(out.type),
          "the table must be a contiguous row of the output's type");
  const Table table{static_cast<const char*>(entries.data()), entries.size(), first};
  const py::gil_scoped_release released;
  lookup(in, table, out);
}

}  // namespace

void register_apply(py::module_& module) {
  module.def("map", &map_curves);
  module.def("lookup", &look_up);
}

}  // namespace tonewright::bindings
