// The areas of the private extension module. A binding checks and views its arrays, releases the
// GIL and calls the core.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <stdexcept>

namespace tonewright::bindings {

namespace py = pybind11;

// An argument converted, if need be, to an aligned C-ordered array of T.
template <class T>
using Dense = py::array_t<T, py::array::c_style | py::array::forcecast |
                                 py::detail::npy_api::NPY_ARRAY_ALIGNED_>;

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void register_apply(py::module_& module);
void register_compat(py::module_& module);
void register_design(py::module_& module);
void register_hillock(py::module_& module);
void register_measure(py::module_& module);
void register_octm(py::module_& module);
void register_runtime(py::module_& module);
void register_window(py::module_& module);

}  // namespace tonewright::bindings
