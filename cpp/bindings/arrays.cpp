#include "bindings/arrays.hpp"

#include <cmath>

namespace tonewright::bindings {
namespace {

constexpr int64_t max_length = int64_t{1} << 48;

PixelType type_of(const py::dtype& dtype) {
  const char kind = dtype.kind();
  const auto size = dtype.itemsize();
  const int rank = size == 1 ? 0 : size == 2 ? 1 : size == 4 ? 2 : size == 8 ? 3 : -1;
  if (rank >= 0 && (kind == 'u' || kind == 'b')) return static_cast<PixelType>(2 * rank);
  if (rank >= 0 && kind == 'i') return static_cast<PixelType>(2 * rank + 1);
  if (rank >= 1 && kind == 'f') {
    return static_cast<PixelType>(static_cast<int>(PixelType::float16) + rank - 1);
  }
  throw py::type_error("pixels must be integers or floats of up to 64 bits");
}

std::optional<View> flags_of(py::handle array, const View& pixels) {
  if (array.is_none()) return std::nullopt;
  const View flags = view_of(array);
  require(flags.type == PixelType::uint8 && flags.shape == pixels.shape &&
              flags.channels == pixels.channels,
          "a mask must be boolean and shaped like the pixels");
  return flags;
}

void place_chunk(Source& source, py::handle chunk) {
  const Index3& shape = source.pixels.shape;
  source.whole = source.core.end = shape;
  if (chunk.is_none()) return;
  const auto [origin, whole, begin, end] = chunk.cast<std::array<Index3, 4>>();
  for (int axis = 0; axis < 3; ++axis) {
    require(origin[axis] >= 0 && whole[axis] >= 0 && whole[axis] <= max_length &&
                origin[axis] <= whole[axis] - shape[axis],
            "a chunk must lie within the whole");
    require(begin[axis] >= 0 && begin[axis] <= end[axis] && end[axis] <= shape[axis],
            "a core must lie within its chunk");
  }
  source.origin = origin;
  source.whole = whole;
  source.core = {begin, end};
}

}  // namespace

View view_of(py::handle object, bool writable) {
  if (!py::isinstance<py::array>(object)) throw py::type_error("expected an array");
  const auto array = py::reinterpret_borrow<py::array>(object);
  require(array.ndim() == 4 && array.shape(3) > 0, "expected slices, rows, columns and channels");
  require(!writable || array.writeable(), "the output is read-only");
  require(array.size() <= max_length, "an image may have at most 2**48 samples");
  const py::dtype dtype = array.dtype();
  constexpr char foreign = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '>' : '<';
  return {static_cast<char*>(const_cast<void*>(array.data())),
          type_of(dtype),
          dtype.byteorder() == foreign,
          {array.shape(0), array.shape(1), array.shape(2)},
          {array.strides(0), array.strides(1), array.strides(2)},
          array.shape(3),
          array.strides(3)};
}

Source source_of(const py::tuple& fields) {
  require(fields.size() == 6, "a source has six fields");
  Source source;
  source.pixels = view_of(fields[0]);
  const auto plane = fields[1].cast<int64_t>();
  if (plane >= 0) {
    source.channel = plane;
  } else {
    source.kind = plane == -1 ? ToneKind::luma_rgb : ToneKind::luma_bgr;
  }
  require(source.channel < source.pixels.channels && source.plane_count() <= source.pixels.channels,
          "no such channel");
  source.mask = flags_of(fields[2], source.pixels);
  source.hidden = flags_of(fields[3], source.pixels);
  source.nodata = fields[4].cast<std::optional<double>>();
  if (source.nodata && source.pixels.type == PixelType::uint8) {
    require(*source.nodata >= 0 && *source.nodata <= 255, "nodata must fit the type");
  }
  place_chunk(source, fields[5]);
  return source;
}

Levels levels_of(const py::tuple& fields) {
  require(fields.size() == 5, "levels have five fields");
  if (fields[4].is_none()) {
    return {fields[0].cast<double>(), fields[1].cast<double>(), fields[2].cast<int>(),
            fields[3].cast<double>()};
  }
  const auto knots = fields[4].cast<Dense<double>>();
  return Levels({knots.data(), knots.data() + knots.size()});
}

Destination destination_of(const py::tuple& fields, const Source& source) {
  require(fields.size() == 7, "a destination has seven fields");
  const Destination destination{view_of(fields[0], true), fields[1].cast<double>(),
                                fields[2].cast<double>(), fields[3].cast<double>(),
                                fields[4].cast<double>(), fields[5].cast<std::optional<double>>(),
                                fields[6].cast<double>()};
  require(destination.pixels.shape == source.pixels.shape &&
              destination.pixels.channels == source.pixels.channels,
          "the output must be shaped like the input");
  require(destination.low < destination.high && destination.in_low < destination.in_high,
          "ranges must increase");
  if (destination.nodata && destination.pixels.type == PixelType::uint8) {
    const auto fits = [](double value) { return value >= 0 && value <= 255; };
    require(fits(*destination.nodata) && fits(destination.substitute), "nodata must fit the type");
  }
  return destination;
}

void require_grid(const Index3& grid, const Levels& levels) {
  double entries = levels.count();
  for (const int64_t tiles : grid) {
    require(tiles > 0, "a grid needs at least one tile on each axis");
    entries *= static_cast<double>(tiles);
  }
  require(entries <= 0x1p27, "a grid may have at most 2**27 levels in all");
}

}  // namespace tonewright::bindings
