// For Pillow's images and for tensors. Arrays have four axes: slices, rows, columns and channels.
#include "bindings/arrays.hpp"
#include "bindings/casters.hpp"
#include "compat/tensors.hpp"
#include "histogram/count.hpp"

namespace tonewright::core::bindings {
namespace {

// The start of ArrowArray, from the specification of Arrow's C data interface.
struct ArrowArray {
  int64_t length, null_count, offset, buffer_count, child_count;
  const void** buffers;
  ArrowArray** children;
};

// The bytes of an array without nulls, or of such lists of bytes. They keep the capsule alive.
py::array arrow_bytes(const py::capsule& capsule) {
  const auto* array =
      static_cast<const ArrowArray*>(PyCapsule_GetPointer(capsule.ptr(), "arrow_array"));
  if (array == nullptr) throw py::error_already_set();
  if (array->child_count == 1 && array->offset == 0) array = array->children[0];
  require(array->buffer_count == 2 && array->offset == 0 && array->buffers[1] != nullptr,
          "expected an Arrow array of bytes");
  return py::array_t<uint8_t>(array->length, static_cast<const uint8_t*>(array->buffers[1]),
                              capsule);
}

bool has_reals(const View& view) { return view.type >= PixelType::float32; }

View bytes_of(py::handle array, bool writable = false) {
  const View view = view_of(array, writable);
  require(view.type == PixelType::uint8, "expected uint8");
  return view;
}

View reals_of(py::handle array, bool writable = false) {
  const View view = view_of(array, writable);
  require(has_reals(view), "expected float32 or float64");
  return view;
}

void require_alike(const View& in, const View& out) {
  require(in.shape == out.shape && in.channels == out.channels,
          "the output must be shaped like the input");
}

// The least and the greatest sample of each plane, or NaN for one with a sample that is not finite.
py::array_t<double> bounds_of_planes(py::handle pixels) {
  const View in = view_of(pixels);
  require(in.type == PixelType::uint8 || has_reals(in), "expected uint8, float32 or float64");
  const List<SampleBounds> found = without_gil([&] { return compat::bounds_of_planes(in, true); });
  py::array_t<double> bounds({py::ssize_t(found.size()), py::ssize_t{2}});
  double* next = bounds.mutable_data();
  for (const SampleBounds& plane : found) {
    *next++ = plane.are_finite ? plane.low : not_a_number;
    *next++ = plane.are_finite ? plane.high : not_a_number;
  }
  return bounds;
}

py::array_t<int64_t> count_planes(py::handle pixels, int64_t channels) {
  const View in = bytes_of(pixels);
  require(channels <= in.channels, "there are not so many channels");
  return array_of<int64_t>(without_gil([&] { return compat::count_planes(in, channels); }));
}

// For each of the rows and columns of tiles in each slice, of its first channel.
py::array_t<int64_t> count_tiles(py::handle pixels, int64_t rows, int64_t columns) {
  const View in = bytes_of(pixels);
  const Grid grid{3, {in.shape[0], rows, columns}, true};
  return array_of<int64_t>(
      without_gil([&] { return count({Source::of(in)}, Levels::bytes(), grid).counts; }));
}

void look_up_planes(py::handle pixels, const py::array& entries, int64_t channels,
                    py::handle output) {
  const View in = bytes_of(pixels), out = view_of(output, true);
  require_alike(in, out);
  require(channels <= in.channels, "there are not so many channels");
  require(entries.size() > 0 && entries.size() % 256 == 0 &&
              (entries.flags() & py::array::c_style) && entries.itemsize() == size_of(out.type),
          "expected contiguous tables of 256 entries of the output's type");
  List<Table> tables;
  for (py::ssize_t first = 0; first < entries.size(); first += 256)
    tables.push_back(
        {static_cast<const char*>(entries.data()) + first * entries.itemsize(), 256, 0});
  without_gil([&] { compat::look_up_planes(in, tables, channels, out); });
}

void blend_bytes(const Dense<uint8_t>& from, const Dense<uint8_t>& to, float weight,
                 py::array output) {
  const int64_t length = from.size();
  require(to.size() == length && output.nbytes() == length && (output.flags() & py::array::c_style),
          "expected three contiguous arrays of as many bytes");
  const uint8_t *const first = from.data(), *const second = to.data();
  auto* const out = static_cast<uint8_t*>(output.mutable_data());
  without_gil([&] { compat::blend_rows(first, second, weight, out, length); });
}

bool quantize_planes(py::handle pixels, double factor, py::handle output) {
  const View in = reals_of(pixels), out = bytes_of(output, true);
  require_alike(in, out);
  require(factor >= 0 && factor < 256, "the factor must be under 256");
  return without_gil([&] { return compat::quantize_planes(in, factor, out); });
}

bool stretch_planes(py::handle pixels, py::handle output) {
  const View in = reals_of(pixels), out = view_of(output, true);
  require_alike(in, out);
  require(in.type == out.type, "the output must have the input's type");
  return without_gil([&] { return compat::stretch_planes(in, out); });
}

using AxisWeights = std::pair<Dense<int64_t>, py::array>;

compat::TileWeights tile_weights(const AxisWeights& given, int64_t length, int64_t tile_count,
                                 PixelType type) {
  const auto& [tiles, weights] = given;
  require(tiles.size() == 2 * length && weights.size() == length &&
              (weights.flags() & py::array::c_style) && type_of(weights.dtype()) == type,
          "expected two tiles and a weight of the output's type for each row and column");
  require(std::all_of(tiles.data(), tiles.data() + tiles.size(),
                      [&](int64_t tile) { return tile >= 0 && tile < tile_count; }),
          "there is no such tile");
  return {tiles.data(), static_cast<const char*>(weights.data())};
}

void mix_tile_tables(py::handle pixels, const Dense<uint8_t>& entries, const AxisWeights& down,
                     const AxisWeights& across, bool is_fused, py::handle output) {
  const View in = bytes_of(pixels), out = reals_of(output, true);
  require_alike(in, out);
  require(in.channels == 1 && in.has_plain_rows() && out.has_plain_rows(), "expected plain planes");
  require(entries.ndim() == 4 && entries.shape(0) == in.shape[0] && entries.shape(3) == 256,
          "expected a grid of tables for each plane");
  const int64_t rows = entries.shape(1), columns = entries.shape(2);
  const compat::TileTables tables{entries.data(),
                                  rows,
                                  columns,
                                  tile_weights(down, in.shape[1], rows, out.type),
                                  tile_weights(across, in.shape[2], columns, out.type),
                                  is_fused};
  without_gil([&] { compat::mix_tile_tables(in, tables, out); });
}

}  // namespace

void register_compat_planes(py::module_& module) {
  module.def("arrow_bytes", &arrow_bytes);
  module.def("bounds_of_planes", &bounds_of_planes);
  module.def("count_planes", &count_planes);
  module.def("count_tiles", &count_tiles);
  module.def("look_up_planes", &look_up_planes);
  module.def("blend_bytes", &blend_bytes);
  module.def("quantize_planes", &quantize_planes);
  module.def("stretch_planes", &stretch_planes);
  module.def("mix_tile_tables", &mix_tile_tables);
}

}  // namespace tonewright::core::bindings
