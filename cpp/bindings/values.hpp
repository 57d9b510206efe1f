// Python's objects as the library's values, and back.
#pragma once

#include "bindings/casters.hpp"

namespace tonewright::core::bindings {

// Lists, tuples and arrays all become lists.
Value to_value(py::handle object, int depth = 0);
// For an argument with this name and check. Pixels are not read.
Value to_argument(std::string_view name, const Check& check, py::handle object);

// With lists, as JSON has them.
py::object to_document(const Value& value);
// With tuples, and with floats where the check is not for integers.
py::object to_standard_form(const Check& check, const Value& value);

}  // namespace tonewright::core::bindings
