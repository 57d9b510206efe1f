#include "bindings/arrays.hpp"

#include "runtime/platform.hpp"

namespace tonewright::core::bindings {

PixelType type_of(const py::dtype& dtype) {
  const char kind = dtype.kind();
  const auto size = dtype.itemsize();
  const int rank = size == 1 ? 0 : size == 2 ? 1 : size == 4 ? 2 : 3;
  if (kind == 'u' || kind == 'b') return static_cast<PixelType>(2 * rank);
  if (kind == 'i') return static_cast<PixelType>(2 * rank + 1);
  if (kind == 'f') return static_cast<PixelType>(static_cast<int>(PixelType::float16) + rank - 1);
  throw py::type_error("pixels must be integers or floats");
}

bool is_swapped(const py::dtype& dtype) { return dtype.byteorder() == (little_endian ? '>' : '<'); }

View view_of(py::handle object, bool writable, int batch_axes) {
  if (!py::isinstance<py::array>(object)) throw py::type_error("expected an array");
  const auto array = py::reinterpret_borrow<py::array>(object);
  require(array.ndim() == batch_axes + 4 && array.shape(batch_axes + 3) > 0,
          "expected slices, rows, columns and channels");
  require(!writable || array.writeable(), "the output is read-only");
  const py::dtype dtype = array.dtype();
  require(dtype.itemsize() <= 8, "pixels must have at most 64 bits");
  const py::ssize_t *const shape = array.shape() + batch_axes, *const strides =
                                                                   array.strides() + batch_axes;
  return {static_cast<char*>(const_cast<void*>(array.data())),
          type_of(dtype),
          is_swapped(dtype),
          {shape[0], shape[1], shape[2]},
          {strides[0], strides[1], strides[2]},
          shape[3],
          strides[3]};
}

Grid grid_of(const Shape& tiles, bool is_of_blocks) {
  require(tiles.size() <= 3, "a grid has at most three axes");
  Grid grid{static_cast<int>(tiles.size()), {1, 1, 1}, is_of_blocks};
  std::copy_backward(tiles.begin(), tiles.end(), grid.tiles.end());
  grid.entries(2);
  return grid;
}

Shape shape_of(const Grid& grid) { return {grid.tiles.end() - grid.axes, grid.tiles.end()}; }

}  // namespace tonewright::core::bindings
