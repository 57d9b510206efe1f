#include "bindings/records.hpp"

namespace tonewright::core::bindings {
namespace {

using Designers = std::vector<const Designer*>;

Designers none_missing(Designers designers) {
  require(std::find(designers.begin(), designers.end(), nullptr) == designers.end(),
          "expected designers");
  return designers;
}

py::list histograms_of(py::handle given, const Shape& tiles, py::handle wanted, bool of_blocks) {
  const Image image = image_of(given);
  const Needs needs = needs_of(wanted);
  return records_of(
      without_gil([&] { return histograms(image, grid_of(tiles, of_blocks), needs); }));
}

py::list fit_curves(py::handle given, const Shape& tiles, const Designers& designers,
                    py::handle wanted) {
  const Image image = image_of(given);
  const Output output = output_of(wanted);
  return records_of(
      without_gil([&] { return fit(image, grid_of(tiles), none_missing(designers), output); }));
}

void apply_mappings(py::handle given, const py::sequence& records, py::handle array) {
  const Image image = image_of(given);
  const View out = view_of(array, true);
  std::vector<Mapping> mappings;
  for (const py::object each : records) mappings.push_back(mapping_of(each));
  without_gil([&] { apply(image, mappings, out); });
}

// All of a call but its arrays. Reading that from Python takes as long as a small image's pixels.
class Call {
 public:
  Call(py::handle job, const py::list& designers)
      : settings_(settings_of(job)),
        grid_(grid_of(job.attr("grid").cast<Shape>())),
        output_(output_of(job.attr("output"))),
        owners_(designers),
        designers_(none_missing(owners_.cast<Designers>())) {
    grid_.is_blended = job.attr("options").attr("blend_tiles").cast<bool>();
  }

  void enhance(py::handle given, py::handle array, bool is_new) const {
    const Image image = with_arrays(settings_, given);
    const View out = view_of(array, true);
    without_gil([&] { core::enhance(image, grid_, designers_, output_, out, is_new); });
  }

 private:
  Image settings_;
  Grid grid_;
  Output output_;
  py::tuple owners_;
  Designers designers_;
};

void sweep(py::handle given, double largest_delta, py::handle deltas, py::handle wanted,
           py::handle array) {
  const Image image = image_of(given);
  const hillock::Delta delta{largest_delta,
                             deltas.is_none() ? std::nullopt : std::optional(view_of(deltas))};
  const Output output = output_of(wanted);
  const View out = view_of(array, true);
  without_gil([&] { sweep_hillocks(image, delta, output.range, out); });
}

void photo(py::handle given, double strength, py::handle wanted, py::handle array) {
  const Image image = image_of(given);
  const Output output = output_of(wanted);
  const View out = view_of(array, true);
  without_gil([&] { restore_photo(image, strength, output.range, out); });
}

void document(py::handle given, py::handle wanted, py::handle array) {
  const Image image = image_of(given);
  const Output output = output_of(wanted);
  const View out = view_of(array, true);
  without_gil([&] { restore_document(image, output.range, out); });
}

}  // namespace

void register_engine(py::module_& module) {
  module.attr("MAX_WINDOW") = max_window;
  module.def("histograms", &histograms_of);
  module.def("fit", &fit_curves);
  module.def("apply", &apply_mappings);
  py::class_<Call>(module, "Call")
      .def(py::init<py::handle, const py::list&>())
      .def("enhance", &Call::enhance);
  module.def("sweep_hillocks", &sweep);
  module.def("restore_photo", &photo);
  module.def("restore_document", &document);
}

}  // namespace tonewright::core::bindings
