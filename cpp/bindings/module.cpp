#include "bindings/module.hpp"

PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
  using namespace tonewright::core::bindings;
  // Loading NumPy's API gives up the GIL, so it must not be left to a first call; see gil.hpp.
  py::dtype::of<double>();
  register_runtime(module);
  register_methods(module);
  register_engine(module);
  register_measure(module);
  register_design(module);
  register_octm(module);
  register_compat(module);
}
