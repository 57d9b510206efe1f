#include "bindings/module.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace tonewright::core::bindings;
  register_runtime(module);
  register_methods(module);
  register_engine(module);
  register_measure(module);
  register_design(module);
  register_octm(module);
  register_compat(module);
}
