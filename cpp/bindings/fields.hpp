// Reading the fields of a Python object by name.
#pragma once

#include <utility>

#include "bindings/records.hpp"

namespace tonewright::core::bindings {

template <class Enumeration, size_t count>
Enumeration named(const char* const (&names)[count], const std::string& name) {
  const auto found = std::find(names, names + count, name);
  if (found == names + count) refuse("unknown name %s", name.c_str());
  return static_cast<Enumeration>(found - names);
}

// `name` is a literal. Making a string of it each time would take most of a small call's time here.
inline py::object attribute(py::handle record, const char* name) {
  struct Interned {
    const char* name;
    PyObject* key;
  };
  // A name takes over its slot from any other.
  thread_local Interned slots[1021];
  Interned& slot = slots[reinterpret_cast<uintptr_t>(name) % std::size(slots)];
  if (slot.name != name) {
    PyObject* const key = PyUnicode_InternFromString(name);
    if (!key) throw py::error_already_set();
    Py_XDECREF(std::exchange(slot, {name, key}).key);
  }
  return result_of(call_or_wait_for_exit(PyObject_GetAttr, record.ptr(), slot.key));
}

template <class T>
T field(py::handle record, const char* name) {
  return attribute(record, name).cast<T>();
}

// Converted by `convert`, unless it is None.
template <class Convert>
auto unless_none(py::handle record, const char* name, Convert convert) {
  const py::object value = attribute(record, name);
  return value.is_none() ? std::nullopt : std::optional(convert(value));
}

}  // namespace tonewright::core::bindings
