#include "bindings/module.hpp"

namespace tonewright::bindings {

void register_window(py::module_& /*module*/) {}

}  // namespace tonewright::bindings
