#include "bindings/module.hpp"

namespace tonewright::bindings {

void register_compat(py::module_& /*module*/) {}

}  // namespace tonewright::bindings
