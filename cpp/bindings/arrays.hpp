// NumPy's arrays and types as the library's, and back.
#pragma once

#include <vector>

#include "bindings/module.hpp"
#include "image/tiles.hpp"
#include "image/view.hpp"

namespace tonewright::core::bindings {

using Shape = std::vector<py::ssize_t>;

// Floats wider than 64 bits count as float64, which Python converts their pixels to.
PixelType type_of(const py::dtype& dtype);
bool is_swapped(const py::dtype& dtype);

// A 4-D array: slice, row, column, channel. It must outlive the view.
View view_of(py::handle array, bool writable = false);

// From the tiles along each of up to three axes.
Grid grid_of(const Shape& tiles, bool is_of_blocks = false);
Shape shape_of(const Grid& grid);

template <class T>
std::vector<T> vector_of(py::handle numbers) {
  const auto array = numbers.cast<Dense<T>>();
  return {array.data(), array.data() + array.size()};
}

// A table with a row for each tile.
template <class T, class Entry>
py::array_t<T> array_of(const std::vector<Entry>& table, const Grid& grid = {}) {
  Shape shape = shape_of(grid);
  shape.push_back(static_cast<py::ssize_t>(table.size()) / grid.count());
  py::array_t<T> array(shape);
  std::copy_n(table.begin(), array.size(), array.mutable_data());
  return array;
}

}  // namespace tonewright::core::bindings
