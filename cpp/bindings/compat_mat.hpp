// Reading an array as OpenCV's Python bindings read it. This is in C++ because a call on a small
// image has about a microsecond to spend on its arguments.
#pragma once

#include <string>

#include "bindings/arrays.hpp"
#include "compat/tile_counter.hpp"
#include "core/image/view.hpp"

namespace tonewright::core::bindings {

// Rows of adjacent samples. Only an array with three axes has channels.
class Mat {
 public:
  // Copies the array unless it is laid out as OpenCV needs.
  static Mat input(py::handle object, const char* name) {
    Mat mat(object, name);
    return mat.has_plain_rows() ? mat : mat.copy();
  }

  // `dst` if it has the right type and size, or else a new array, as in OpenCV.
  static Mat output(py::handle dst, const py::dtype& dtype, std::vector<py::ssize_t> shape) {
    if (!dst.is_none()) {
      Mat mat(dst, "dst");
      require(mat.array.writeable(), "dst is read-only");
      require(mat.has_plain_rows(), "dst must be aligned, with each row contiguous");
      if (mat.array.dtype().equal(dtype) && canonical(mat.shape()) == canonical(shape)) return mat;
    }
    return {py::array(dtype, std::move(shape)), "dst"};
  }

  Mat copy() const {
    const py::object native = array.dtype().attr("newbyteorder")("=");
    return {call_python(array.attr("astype"), native, "C"), "src"};
  }

  bool holds(char kind, int size) const {
    return sample_size == size && array.dtype().kind() == kind;
  }
  bool empty() const { return rows == 0 || row_samples == 0; }
  bool is_grey_plane() const { return channels == 1 && array.ndim() <= 3; }

  std::vector<py::ssize_t> shape() const {
    const bool drops_channel = array.ndim() == 3 && channels == 1;
    return {array.shape(), array.shape() + array.ndim() - (drops_channel ? 1 : 0)};
  }

  bool overlaps(const Mat& other) const { return data < other.end() && other.data < end(); }
  bool coincides(const Mat& other) const {
    return data == other.data && row_stride == other.row_stride && sample_size == other.sample_size;
  }

  // As pixels of `step` samples, which are unsigned integers whatever they are.
  View view(int64_t step = 1) const {
    constexpr PixelType by_half_size[] = {PixelType::uint8, PixelType::uint16, PixelType::uint32,
                                          PixelType::uint32, PixelType::uint64};
    return view_as(by_half_size[sample_size / 2], step);
  }
  View view_as(PixelType type, int64_t step = 1) const {
    return {
        data, type,       false, {1, rows, row_samples / step}, {0, row_stride, step * sample_size},
        step, sample_size};
  }

  template <class Pixel>
  compat::Plane<Pixel> plane() const {
    return {reinterpret_cast<Pixel*>(data), rows, row_samples, row_stride / sample_size};
  }

  py::array array;
  char* data;
  int64_t sample_size, channels, rows, row_samples, row_stride;

 private:
  static constexpr int max_channels = 128;

  Mat(py::handle object, const char* name)
      : array(checked(object, name)),
        data(static_cast<char*>(const_cast<void*>(array.data()))),
        sample_size(array.itemsize()),
        channels(array.ndim() == 3 ? array.shape()[2] : 1),
        rows(array.ndim() < 2 ? 1 : array.shape()[0]),
        row_samples(rows == 0 ? 0 : array.size() / rows),
        row_stride(rows > 1 && row_samples > 0 ? array.strides()[0] : row_samples * sample_size) {
    require(channels >= 1 && channels <= max_channels, "an image must have 1 to 128 channels");
  }

  static py::array checked(py::handle object, const char* name) {
    if (py::isinstance<py::array>(object)) {
      auto array = py::reinterpret_borrow<py::array>(object);
      const char kind = array.dtype().kind();
      const bool real = kind == 'u' || kind == 'i' || kind == 'f' || kind == 'b';
      if (real && array.itemsize() <= 8) return array;
    }
    throw std::invalid_argument(std::string(name) +
                                " must be a NumPy array of integers or floats of up to 64 bits");
  }

  // OpenCV takes (n,), (1, n) and (1, n, 1) to be the same size.
  static std::vector<py::ssize_t> canonical(std::vector<py::ssize_t> shape) {
    while (shape.size() < 2) shape.insert(shape.begin(), 1);
    return shape;
  }

  char* end() const { return data + (rows - 1) * row_stride + row_samples * sample_size; }

  bool has_plain_rows() const {
    const bool aligned = (array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_) != 0;
    if (!aligned || is_swapped(array.dtype())) return false;
    if ((array.flags() & py::array::c_style) != 0) return true;
    int64_t packed = sample_size;
    for (py::ssize_t axis = array.ndim() - 1; axis > 0; --axis) {
      if (array.shape(axis) > 1 && array.strides(axis) != packed) return false;
      packed *= array.shape(axis);
    }
    return array.ndim() > 1 && row_stride >= packed;
  }
};

}  // namespace tonewright::core::bindings
