#include "apply/lookup.hpp"
#include "apply/map.hpp"
#include "bindings/casters.hpp"
#include "bindings/compat_mat.hpp"
#include "compat/opencv.hpp"
#include "compat/skimage_clahe.hpp"
#include "histogram/count.hpp"
#include "histogram/extent.hpp"

namespace tonewright::core::bindings {
namespace {

// For a pixel-by-pixel operation, which can work in place but not on a shifted overlap.
Mat apart_from(const Mat& out, const Mat& in) {
  return in.overlaps(out) && !in.coincides(out) ? in.copy() : in;
}

std::vector<py::ssize_t> plane_shape(const Mat& mat) {
  return {mat.rows, mat.array.ndim() < 2 ? mat.row_samples : mat.array.shape(1)};
}

py::object cv_equalize(py::handle src, py::handle dst) {
  if (src.is_none()) return py::none();
  const Mat given = Mat::input(src, "src");
  require(given.holds('u', 1) && given.is_grey_plane(), "src must be uint8, with one channel");
  if (given.empty()) return py::reinterpret_borrow<py::object>(dst);
  const Mat out = Mat::output(dst, given.array.dtype(), plane_shape(given));
  const Mat in = apart_from(out, given);
  {
    const Gil gil(Gil::released);
    compat::opencv_equalize(in.view(), out.view());
  }
  return out.array;
}

// OpenCV's bindings narrow int64 to int32.
Mat table_of(py::handle lut) {
  Mat table = Mat::input(lut, "lut");
  require(table.row_stride == table.row_samples * table.sample_size, "lut must be contiguous");
  if (!table.holds('i', 8)) return table;
  const auto* const wide = reinterpret_cast<const int64_t*>(table.data);
  py::array_t<int32_t> narrow(table.shape());
  std::transform(wide, wide + narrow.size(), narrow.mutable_data(),
                 [](int64_t entry) { return std::clamp<int64_t>(entry, INT32_MIN, INT32_MAX); });
  return Mat::input(narrow, "lut");
}

py::array cv_lut(py::handle src, py::handle lut, py::handle dst) {
  const Mat given = Mat::input(src, "src");
  Mat table = table_of(lut);
  const char kind = given.array.dtype().kind();
  require((kind == 'u' || kind == 'i') && given.sample_size <= 2 && given.array.ndim() > 0,
          "src must be an array of 8-bit or 16-bit integers");
  const int64_t length = int64_t{1} << (8 * given.sample_size), channels = table.channels;
  require(table.array.size() == length * channels,
          "lut must have 256 entries for 8-bit src, and 65536 for 16-bit");
  require(channels == 1 || channels == given.channels,
          "lut must have one channel, or as many as src");
  const Mat out = Mat::output(dst, table.array.dtype(), given.shape());
  if (given.empty()) return out.array;
  const Mat in = apart_from(out, given);
  if (channels > 1) {
    table = Mat::input(table.array.reshape({length, channels}).attr("T"), "lut");
  } else if (table.overlaps(out)) {
    table = table.copy();
  }
  {
    const Gil gil(Gil::released);
    for (int64_t channel = 0; channel < channels; ++channel) {
      lookup(in.view(channels), {table.data + channel * table.row_stride, length, 0},
             out.view(channels), channel);
    }
  }
  return out.array;
}

py::array cv_clahe(py::handle src, py::handle dst, double clip_limit, int columns, int rows,
                   int shift) {
  if (src.is_none()) return py::array_t<uint8_t>(std::vector<py::ssize_t>{0, 0});
  const Mat given = Mat::input(src, "src");
  require((given.holds('u', 1) || given.holds('u', 2)) && given.is_grey_plane(),
          "src must be uint8 or uint16, with one channel");
  require(columns > 0 && rows > 0, "tileGridSize must be positive");
  require(shift >= 0 && shift <= 8 * given.sample_size,
          "bitShift must be from 0 to the number of bits in a pixel");
  const auto shape = plane_shape(given);
  const Mat out = Mat::output(dst, given.array.dtype(), shape);
  if (given.empty()) {
    require(shape[0] % rows == 0 && shape[1] % columns == 0, "an empty src cannot be padded");
    return out.array;
  }
  const Mat in = given.overlaps(out) ? given.copy() : given;
  const compat::ClaheSettings settings{clip_limit, columns, rows, shift};
  {
    const Gil gil(Gil::released);
    if (in.sample_size == 1) {
      compat::opencv_clahe(in.plane<const uint8_t>(), settings, out.plane<uint8_t>());
    } else {
      compat::opencv_clahe(in.plane<const uint16_t>(), settings, out.plane<uint16_t>());
    }
  }
  return out.array;
}

template <class Bin>
py::array adapthist_of(const Dense<Bin>& in, const compat::AdapthistSettings& settings) {
  py::array_t<uint16_t> out(settings.shape);
  uint16_t* const levels = out.mutable_data();
  const Bin* const bins = in.data();
  const View all = view_of(in.attr("reshape")(1, in.shape(0), -1, 1));
  {
    const Gil gil(Gil::released);
    const double highest = sample_extents({Source::of(all)}).samples.high;
    require(highest < std::min(settings.bins, compat::skimage_levels), "a pixel has no bin");
    compat::skimage_clahe(bins, settings, levels);
  }
  return out;
}

py::array adapthist(const py::array& in, const std::vector<int64_t>& kernel, double clip_limit,
                    int64_t bins) {
  require(in.ndim() >= 2 && in.ndim() <= 16 && in.size() > 0,
          "the image must have at most 16 axes, and not be empty");
  require(static_cast<py::ssize_t>(kernel.size()) == in.ndim() &&
              *std::min_element(kernel.begin(), kernel.end()) > 0,
          "kernel_size must be at least 1 along each axis");
  double padded = 1, usual = 1;
  for (py::ssize_t axis = 0; axis < in.ndim(); ++axis) {
    padded *= static_cast<double>(in.shape(axis)) + static_cast<double>(kernel[axis]);
    usual *= 3.0 * static_cast<double>(in.shape(axis));
  }
  require(padded <= std::max(usual, 0x1p28),
          "kernel_size makes tiles that pad the image beyond the limit of 2**28 pixels");
  require(bins >= 1 && bins <= 1 << 24, "nbins must be from 1 to 2**24");
  const compat::AdapthistSettings settings{
      {in.shape(), in.shape() + in.ndim()}, kernel, clip_limit, static_cast<int>(bins)};
  return in.itemsize() == 1 ? adapthist_of(dense<uint8_t>(in), settings)
                            : adapthist_of(dense<uint16_t>(in), settings);
}

// These three treat every sample of a four-axis array with one channel alike.

py::array_t<int64_t> count_samples(py::handle pixels, const Levels& levels) {
  const Source source = Source::of(view_of(pixels));
  return array_of<int64_t>(without_gil([&] { return count({source}, levels).counts; }));
}

void map_samples(py::handle pixels, Curve curve, py::handle output) {
  const View in = view_of(pixels), out = view_of(output, true);
  curve.is_literal = true;
  require(curve.output.is_proper() && curve.grid.count() == 1, "expected one curve with a range");
  require(in.shape == out.shape, "the output must be shaped like the input");
  const Destination destination{
      out, curve.output.low, curve.output.high, curve.levels.low(), curve.levels.high(), {}, 0};
  without_gil([&] { map({Source::of(in)}, curve, destination); });
}

void look_up_samples(py::handle pixels, const py::array& entries, int32_t first,
                     py::handle output) {
  const View in = view_of(pixels), out = view_of(output, true);
  require(in.shape == out.shape, "the output must be shaped like the input");
  require(entries.ndim() == 1 && entries.size() > 0 && (entries.flags() & py::array::c_style) &&
              entries.itemsize() == size_of(out.type),
          "the table must be a contiguous row of the output's type");
  const Table table{static_cast<const char*>(entries.data()), entries.size(), first};
  without_gil([&] { lookup(in, table, out); });
}

}  // namespace

void register_compat(py::module_& module) {
  module.def("cv_equalize", &cv_equalize);
  module.def("cv_lut", &cv_lut);
  module.def("cv_clahe", &cv_clahe);
  module.def("count_samples", &count_samples);
  module.def("map_samples", &map_samples);
  module.def("look_up_samples", &look_up_samples);
  module.def("adapthist", &adapthist);
  module.attr("ADAPTHIST_LEVELS") = compat::skimage_levels;
}

}  // namespace tonewright::core::bindings
