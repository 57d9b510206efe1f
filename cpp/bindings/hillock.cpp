#include "bindings/module.hpp"

namespace tonewright::bindings {

void register_hillock(py::module_& /*module*/) {}

}  // namespace tonewright::bindings
