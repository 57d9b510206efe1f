// The images and batches of records.hpp.
#include "bindings/fields.hpp"

namespace tonewright::core::bindings {
namespace {

// In the order of the enumeration.
constexpr const char* colour_names[] = {"luminance", "channels", "linked"};

}  // namespace

Image settings_of(py::handle record) {
  const py::object layout = attribute(record, "layout"), options = attribute(record, "options");
  Image image;
  image.bands = field<int64_t>(layout, "bands");
  image.colour = named<Colour>(colour_names, field<std::string>(layout, "color"));
  image.is_bgr = field<std::string>(options, "channel_order") == "bgr";
  image.nodata = field<std::optional<double>>(options, "nodata");
  image.in_range = field<std::optional<Range>>(options, "in_range");
  if (const py::object ranges = attribute(options, "channel_ranges"); !ranges.is_none()) {
    image.channel_ranges = ranges.cast<std::vector<Range>>();
  }
  image.bits = field<std::optional<int>>(options, "bits");
  image.sample = field<std::optional<int64_t>>(options, "sample");
  return image;
}

Image with_arrays(Image found, py::handle image, int batch_axes) {
  const auto plain_view_of = [&](py::handle array) { return view_of(array, false, batch_axes); };
  const auto weights_of = [&](py::handle values) {
    return Weights{plain_view_of(values), batch_axes ? 1 : field<double>(image, "largest_weight")};
  };
  const auto chunk_of = [](py::handle chunk) {
    return Chunk{field<Index3>(chunk, "start"),
                 field<Index3>(chunk, "whole"),
                 {field<Index3>(chunk, "begin"), field<Index3>(chunk, "end")}};
  };
  found.pixels = plain_view_of(attribute(image, "pixels"));
  found.mask = unless_none(image, "mask", plain_view_of);
  found.hidden = unless_none(image, "hidden", plain_view_of);
  found.weights = unless_none(image, "weights", weights_of);
  found.chunk = unless_none(image, "chunk", chunk_of);
  return found;
}

Batch batch_of(const Image& settings, py::handle image, py::handle out, bool out_is_new) {
  if (!py::isinstance<py::array>(out)) throw py::type_error("expected an array");
  const auto results = py::reinterpret_borrow<py::array>(out);
  const int axes = std::max(int(results.ndim()) - 4, 0);
  Batch batch{with_arrays(settings, image, axes), view_of(out, true, axes), out_is_new};
  for (int axis = 0; axis < axes; ++axis) {
    const py::ssize_t length = results.shape(axis);
    const auto stride_of = [&](const char* name) -> int64_t {
      const py::object found = attribute(image, name);
      if (found.is_none()) return 0;
      const auto array = py::reinterpret_borrow<py::array>(found);
      require(array.shape(axis) == length || array.shape(axis) == 1,
              "expected an array for each image of the batch, or one for all");
      return array.shape(axis) == 1 ? 0 : array.strides(axis);
    };
    batch.axes.push_back({length, stride_of("pixels"), stride_of("mask"), stride_of("hidden"),
                          stride_of("weights"), results.strides(axis)});
  }
  if (axes > 0 && batch.image.weights)
    batch.largest_weights = vector_of<double>(attribute(image, "largest_weight"));
  return batch;
}

}  // namespace tonewright::core::bindings
