// For tools/tune.py.
#include "methods/automatic/tuning.hpp"
#include "bindings/module.hpp"

namespace tonewright::core::bindings {

void register_tuning(py::module_& module) {
  using namespace automatic;
  py::class_<TunedConstant>(module, "TunedConstant")
      .def_readonly("method", &TunedConstant::method)
      .def_readonly("name", &TunedConstant::name)
      .def_readonly("least", &TunedConstant::least)
      .def_readonly("most", &TunedConstant::most)
      .def_property(
          "value", [](const TunedConstant& self) { return tuning().*self.member; },
          [](const TunedConstant& self, double value) {
            require(self.least <= value && value <= self.most, "the constant is out of its range");
            tuning_in_use().*self.member = value;
          });
  module.attr("TUNED_CONSTANTS") = py::tuple(py::cast(tuned_constants()));
}

}  // namespace tonewright::core::bindings
