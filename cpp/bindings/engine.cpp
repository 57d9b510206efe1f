#include "bindings/records.hpp"

namespace tonewright::core::bindings {
namespace {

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

// For a chunked image. Of windows, it gives only what was filled in.
py::object fitted_windows(py::handle record, const Designer& designer, py::handle histogram,
                          py::handle wanted) {
  const Windows blank = windows_of(record);
  const Histogram tones = histogram_of(histogram);
  const Output output = output_of(wanted);
  const Mapping found = without_gil([&] { return fit_windows(blank, designer, tones, output); });
  if (const auto* const line = std::get_if<Curve>(&found)) return record_of(*line);
  const auto& windows = std::get<Windows>(found);
  return py::make_tuple(windows.chroma.black, windows.chroma.saturation, record_of(windows.mix));
}

void run_on(const Operation& operation, const Image& settings, py::handle image, py::handle out,
            bool is_new) {
  const Batch batch = batch_of(settings, image, out, is_new);
  without_gil([&] { run(operation, batch); });
}

void run_on_canvas(const Operation& operation, py::handle canvas) {
  const py::object image = canvas.attr("image"), out = canvas.attr("pixels");
  run_on(operation, settings_of(image), image, out, canvas.attr("is_new").cast<bool>());
}

void apply_mappings(const py::sequence& records, bool checks_bits, py::handle canvas) {
  std::vector<Mapping> mappings;
  for (const py::object each : records) mappings.push_back(mapping_of(each));
  run_on_canvas(applying(std::move(mappings), checks_bits), canvas);
}

// All of a call but its arrays. Reading that from Python takes as long as a small image's pixels.
class Call {
 public:
  Call(py::handle job, const py::list& designers, const py::list& records)
      : settings_(settings_of(job)), owners_(designers) {
    const Designers all = none_missing(owners_.cast<Designers>());
    const Output output = output_of(job.attr("output"));
    Grid grid = grid_of(job.attr("grid").cast<Shape>());
    grid.is_blended = job.attr("options").attr("blend_tiles").cast<bool>();
    std::vector<Windows> windows;
    for (const py::handle each : records) windows.push_back(windows_of(each));
    operation_ = windows.empty() ? enhancing(grid, all, output)
                                 : enhancing_in_windows(std::move(windows), all, output);
  }

  void enhance(py::handle image, py::handle out, bool is_new) const {
    run_on(operation_, settings_, image, out, is_new);
  }

 private:
  Image settings_;
  py::tuple owners_;
  Operation operation_;
};

}  // namespace

void register_engine(py::module_& module) {
  module.attr("MAX_WINDOW") = max_window;
  module.def("histograms", &histograms_of);
  module.def("fit", &fit_curves);
  module.def("fit_windows", &fitted_windows);
  module.def("apply", &apply_mappings);
  py::class_<Call>(module, "Call")
      .def(py::init<py::handle, const py::list&, const py::list&>())
      .def("enhance", &Call::enhance);
  module.def("sweep_hillocks", [](double delta, py::handle output, py::handle canvas) {
    run_on_canvas(sweeping_hillocks(delta, output_of(output)), canvas);
  });
  module.def("restore_photo", [](double strength, py::handle output, py::handle canvas) {
    run_on_canvas(restoring_photo(strength, output_of(output)), canvas);
  });
  module.def("restore_document", [](py::handle output, py::handle canvas) {
    run_on_canvas(restoring_document(output_of(output)), canvas);
  });
}

}  // namespace tonewright::core::bindings
