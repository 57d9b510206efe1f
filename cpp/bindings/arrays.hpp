// Viewing Python's arguments as the core's types. The tuples are those of _core.pyi.
#pragma once

#include <vector>

#include "bindings/module.hpp"
#include "image/levels.hpp"
#include "image/source.hpp"
#include "image/writer.hpp"

namespace tonewright::bindings {

// A 4-D array: slice, row, column, channel. It must outlive the view.
View view_of(py::handle array, bool writable = false);

Source source_of(const py::tuple& fields);
Levels levels_of(const py::tuple& fields);
Destination destination_of(const py::tuple& fields, const Source& source);

void require_grid(const Index3& grid, const Levels& levels);

template <class T>
py::array_t<T> zeros(const std::vector<py::ssize_t>& shape) {
  py::array_t<T> array(shape);
  std::fill_n(array.mutable_data(), array.size(), T{});
  return array;
}

}  // namespace tonewright::bindings
