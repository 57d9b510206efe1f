#include "bindings/module.hpp"

namespace tonewright::bindings {

void register_octm(py::module_& /*module*/) {}

}  // namespace tonewright::bindings
