#include "bindings/module.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace tonewright::bindings;
  register_runtime(module);
  register_octm(module);
  register_hillock(module);
}
