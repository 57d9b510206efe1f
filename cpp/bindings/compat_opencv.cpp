#include "bindings/casters.hpp"
#include "bindings/compat_mat.hpp"
#include "compat/opencv.hpp"
#include "compat/planes.hpp"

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
    List<Table> tables;
    for (int64_t channel = 0; channel < channels; ++channel)
      tables.push_back({table.data + channel * table.row_stride, length, 0});
    compat::look_up_planes(in.view(channels), tables, channels, out.view(channels));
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

// Calls scale(in, out) with the samples of both as one channel.
template <class Scale>
py::array scaled(py::handle src, py::handle dst, const py::dtype& dtype, Scale scale) {
  const Mat given = Mat::input(src, "src");
  const PixelType from = type_of(given.array.dtype()), to = type_of(dtype);
  require(compat::is_classic_type(from) && compat::is_classic_type(to),
          "samples must be 8-bit or 16-bit integers, int32, float32 or float64");
  const Mat out = Mat::output(dst, dtype, given.shape());
  if (given.empty()) return out.array;
  const Mat in = apart_from(out, given);
  without_gil([&] { scale(in.view_as(from), out.view_as(to)); });
  return out.array;
}

py::array cv_scale_magnitude(py::handle src, py::handle dst, double factor, double offset) {
  return scaled(src, dst, py::dtype::of<uint8_t>(), [&](const View& in, const View& out) {
    compat::opencv_scale_magnitude(in, factor, offset, out);
  });
}

py::array cv_normalize(py::handle src, py::handle dst, double one, double other,
                       const py::dtype& dtype) {
  return scaled(src, dst, dtype, [&](const View& in, const View& out) {
    compat::opencv_normalize(in, std::min(one, other), std::max(one, other), out);
  });
}

py::array cv_histogram(py::handle image, int64_t channel, py::handle mask, int bins, float low,
                       float high, bool has_single_words) {
  const Mat in = Mat::input(image, "an image");
  require(in.holds('u', 1) || in.holds('u', 2) || in.holds('f', 4),
          "an image must be uint8, uint16 or float32");
  require(in.array.ndim() <= 3, "an image must have at most three axes");
  require(channel >= 0 && channel < in.channels, "channels must name a channel of the images");
  require(bins > 0 && bins <= 1 << 24, "histSize must be from 1 to 2**24");
  require(low < high && high - low < infinite, "ranges must rise, and be finite");
  const View pixels = in.view_as(type_of(in.array.dtype()), in.channels);
  std::optional<Mat> flags;
  if (!mask.is_none()) {
    flags = Mat::input(mask, "mask");
    require((flags->holds('u', 1) || flags->holds('b', 1)) && flags->is_grey_plane() &&
                flags->view().shape == pixels.shape,
            "mask must be uint8 or bool, with one channel and the size of the images");
  }
  py::array_t<float> counts(bins);
  float* const out = counts.mutable_data();
  without_gil([&] {
    compat::opencv_histogram(pixels, flags ? std::optional(flags->view()) : std::nullopt,
                             {channel, bins, low, high, has_single_words}, out);
  });
  return counts;
}

}  // namespace

void register_compat_opencv(py::module_& module) {
  module.def("cv_equalize", &cv_equalize);
  module.def("cv_lut", &cv_lut);
  module.def("cv_clahe", &cv_clahe);
  module.def("cv_scale_magnitude", &cv_scale_magnitude);
  module.def("cv_normalize", &cv_normalize);
  module.def("cv_histogram", &cv_histogram);
}

}  // namespace tonewright::core::bindings
