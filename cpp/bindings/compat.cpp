#include "apply/lookup.hpp"
#include "apply/map.hpp"
#include "bindings/arrays.hpp"
#include "bindings/casters.hpp"
#include "compat/skimage_clahe.hpp"
#include "histogram/count.hpp"
#include "histogram/extent.hpp"

namespace tonewright::core::bindings {
namespace {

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

// The pixels are changed in place.
void replace_hsv_values(py::array pixels, const py::array& values) {
  require(pixels.size() == 3 * values.size() && (pixels.flags() & py::array::c_style),
          "expected contiguous RGB pixels, and a value for each");
  const auto replace = [&](auto zero) {
    using Real = decltype(zero);
    require(pixels.dtype().equal(py::dtype::of<Real>()), "expected float32 or float64");
    const Dense<Real> held = dense<Real>(values);
    const Real* const first = held.data();
    const int64_t count = held.size();
    auto* const rgb = static_cast<Real*>(pixels.mutable_data());
    without_gil([&] { compat::replace_hsv_values(rgb, first, count); });
  };
  pixels.itemsize() == 4 ? replace(float{}) : replace(double{});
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
  module.def("count_samples", &count_samples);
  module.def("map_samples", &map_samples);
  module.def("look_up_samples", &look_up_samples);
  module.def("adapthist", &adapthist);
  module.def("replace_hsv_values", &replace_hsv_values);
  module.attr("ADAPTHIST_LEVELS") = compat::skimage_levels;
}

}  // namespace tonewright::core::bindings
