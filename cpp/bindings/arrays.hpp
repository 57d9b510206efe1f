// NumPy's arrays and types as the library's, and back.
#pragma once

#include <vector>

#include "bindings/module.hpp"
#include "core/image/view.hpp"
#include "core/tiles.hpp"

namespace tonewright::core::bindings {

using Shape = std::vector<py::ssize_t>;

// An argument converted, if need be, to an aligned C-ordered array of T.
template <class T>
using Dense = py::array_t<T, py::array::c_style | py::array::forcecast |
                                 py::detail::npy_api::NPY_ARRAY_ALIGNED_>;

template <class T>
Dense<T> dense(py::handle numbers) {
  Dense<T> array = call_or_wait_for_exit(Dense<T>::ensure, numbers);
  if (!array) throw py::type_error("expected an array of numbers");
  return array;
}

// Floats wider than 64 bits count as float64, which Python converts their pixels to.
PixelType type_of(const py::dtype& dtype);
bool is_swapped(const py::dtype& dtype);

// An array of slices, rows, columns and channels; or the first of a batch of them, which has so
// many axes before those. It must outlive the view.
View view_of(py::handle array, bool writable = false, int batch_axes = 0);

// From the tiles along each of up to three axes.
Grid grid_of(const Shape& tiles, bool is_of_blocks = false);
Shape shape_of(const Grid& grid);

template <class T>
std::vector<T> vector_of(py::handle numbers) {
  const auto array = dense<T>(numbers);
  return {array.data(), array.data() + array.size()};
}

// A table with a row for each tile.
template <class T, class Entry>
py::array_t<T> array_of(const Entry* table, int64_t size, const Grid& grid) {
  Shape shape = shape_of(grid);
  shape.push_back(size / grid.count());
  py::array_t<T> array(shape);
  std::copy_n(table, array.size(), array.mutable_data());
  return array;
}

template <class T, class Entry>
py::array_t<T> array_of(const std::vector<Entry>& table, const Grid& grid = {}) {
  return array_of<T>(table.data(), static_cast<int64_t>(table.size()), grid);
}

}  // namespace tonewright::core::bindings

// Arguments are converted by `dense` too.
template <class T>
struct pybind11::detail::pyobject_caster<tonewright::core::bindings::Dense<T>> {
  using Array = tonewright::core::bindings::Dense<T>;
  PYBIND11_TYPE_CASTER(Array, const_name("numpy.ndarray"));

  bool load(handle numbers, bool /*convert*/) {
    value = tonewright::core::bindings::dense<T>(numbers);
    return true;
  }
};
