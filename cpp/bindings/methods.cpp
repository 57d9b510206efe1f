#include "methods/methods.hpp"

#include "bindings/records.hpp"

namespace tonewright::core::bindings {
namespace {

// A method that Python designs. `design` takes a histogram's record and returns a curve.
Designer python_designer(py::handle needs, py::function design) {
  const auto designed = [design = std::move(design)](const Histogram& tones, const Range&) {
    const Gil gil(Gil::held);
    return curve_of(call_python(design, record_of(tones)));
  };
  Designer designer{needs_of(needs), designed};
  designer.needs_caller = true;
  return designer;
}

}  // namespace

void register_methods(py::module_& module) {
  py::class_<Designer>(module, "Designer")
      .def(py::init(&python_designer))
      .def_property_readonly("needs", [](const Designer& self) { return record_of(self.needs); });
  module.def("auto", &methods::automatically);
  module.def("equalize", &methods::equalize);
  module.def("clahe", &methods::clahe);
  module.def("gated_equalize", [](double strength, double threshold, double stretch,
                                  std::optional<double> black, std::optional<double> white,
                                  double min_uniform) {
    return methods::gated_equalize({strength, threshold, stretch, black, white, min_uniform});
  });
  module.def("stretch", &methods::stretch);
  module.def("stretch_about_the_mean", &methods::stretch_about_the_mean);
  module.def("zscale", &methods::zscale);
  module.def("midtone", &methods::midtone);
  module.def("asinh", &methods::asinh);
  module.def("warp",
             [](double resolution, double outliers, double max_slope, const std::string& by) {
               return methods::warp({resolution, outliers, max_slope}, gathering_named(by));
             });
  module.def("octm", [](py::handle limits) { return methods::octm(limits_of(limits)); });
  module.def("negative", &methods::negative);
  module.def("log", &methods::log);
  module.def("inverse_log", &methods::inverse_log);
  module.def("gamma", &methods::gamma);
  module.def("threshold", &methods::threshold);
  module.def("piecewise", &methods::piecewise);
  module.def("slice_levels", &methods::slice_levels);
  module.def("black_white_stretch", &methods::black_white_stretch);
  module.def("bit_planes", &methods::bit_planes);
}

}  // namespace tonewright::core::bindings
