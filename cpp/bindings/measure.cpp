// Measuring in parts, for an image that is not one array; and the ranges and levels that it uses.
#include "bindings/records.hpp"
#include "histogram/outliers.hpp"

namespace tonewright::core::bindings {
namespace {

// Any object with the six methods.
class PythonPixels final : public Pixels {
 public:
  explicit PythonPixels(py::handle pixels) : pixels_(pixels) {}

  Range extent() override { return call_python(pixels_.attr("extent")).cast<Range>(); }
  Census list_ends() override { return census_of(call_python(pixels_.attr("list_ends"))); }
  Census survey_floats() override { return census_of(call_python(pixels_.attr("survey_floats"))); }
  Census list_tones() override { return census_of(call_python(pixels_.attr("list_tones"))); }
  Census bin_tones(const Levels& levels) override {
    return census_of(call_python(pixels_.attr("bin_tones"), record_of(levels)));
  }
  Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) override {
    Tallies tallies = tallies_of(call_python(pixels_.attr("count"), record_of(levels),
                                             shape_of(grid), record_of(statistic)));
    require(static_cast<int64_t>(tallies.counts.size()) == grid.entries(levels.count()),
            "expected a count for each level of each tile");
    return tallies;
  }

 private:
  py::handle pixels_;
};

template <class Question>
auto answer(py::handle given, int64_t group, Question question) {
  const Image image = image_of(given);
  image.check();
  ImagePixels pixels(image, group);
  return without_gil([&] { return question(pixels); });
}

void register_passes(py::module_& module) {
  module.def("extent", [](py::handle image, int64_t group) {
    return answer(image, group, [](Pixels& pixels) { return pixels.extent(); });
  });
  const auto define = [&](const char* name, Census (Pixels::*question)()) {
    module.def(name, [question](py::handle image, int64_t group) {
      return record_of(answer(image, group, std::mem_fn(question)));
    });
  };
  define("list_ends", &Pixels::list_ends);
  define("list_tones", &Pixels::list_tones);
  define("survey_floats", &Pixels::survey_floats);
  module.def("bin_tones", [](py::handle image, int64_t group, py::handle at) {
    const Levels levels = levels_of(at);
    return record_of(
        answer(image, group, [&](Pixels& pixels) { return pixels.bin_tones(levels); }));
  });
  module.def("count", [](py::handle image, int64_t group, py::handle at, const Shape& tiles,
                         py::handle wanted, bool of_blocks) {
    const Levels levels = levels_of(at);
    const Grid grid = grid_of(tiles, of_blocks);
    const Statistic statistic = statistic_of(wanted);
    const auto count = [&](Pixels& pixels) { return pixels.count(levels, grid, statistic); };
    return record_of(answer(image, group, count), grid);
  });
  module.def("measure", [](py::handle answering, py::handle subject, py::handle needs) {
    PythonPixels pixels(answering);
    return record_of(measure(pixels, subject_of(subject), needs_of(needs)));
  });
  module.def("most_passes", [](py::handle subject, py::handle needs) {
    return records_of(most_passes(subject_of(subject), needs_of(needs)));
  });
}

void register_ranges(py::module_& module) {
  module.def("storable_range",
             [](const py::dtype& dtype) { return storable_range(type_of(dtype)); });
  module.def("nominal_range", [](const py::dtype& dtype, std::optional<int> bits) {
    return nominal_range(type_of(dtype), bits);
  });
  module.def("as_stored",
             [](double value, const py::dtype& dtype) { return as_stored(value, type_of(dtype)); });
  module.def("enclosing_range",
             [](py::handle origin) { return origin_of(origin).enclosing_range(); });
  module.def("measured_range",
             [](py::handle origin) { return origin_of(origin).measured_range(); });
  module.def("find_bulk", [](py::handle given) {
    const Histogram tones = histogram_of(given);
    require(tones.grid.count() == 1, "expected a single histogram");
    return find_bulk(tones);
  });
  module.def("exact_levels", [](py::handle origin, const Range& range) {
    const std::optional<Levels> levels = origin_of(origin).exact_levels(range);
    return levels ? record_of(*levels) : py::none();
  });
  module.def("levels_of", [](py::handle at, py::handle tones) {
    const Levels levels = levels_of(at);
    std::vector<double> numbers = vector_of<double>(tones);
    for (double& each : numbers) each = levels.level_of(each);
    return array_of<int64_t>(numbers);
  });
}

}  // namespace

void register_measure(py::module_& module) {
  module.attr("MAX_VARIANCE_WINDOW") = max_variance_window;
  module.attr("DENSITY_STEPS") = density_steps;
  register_passes(module);
  register_ranges(module);
}

}  // namespace tonewright::core::bindings
