#include "bindings/module.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace tonewright::bindings;
  register_runtime(module);
  register_measure(module);
  register_design(module);
  register_apply(module);
  register_window(module);
  register_octm(module);
  register_hillock(module);
  register_compat(module);
}
