// The areas of the private extension module. A binding turns its arguments into the library's
// structs, releases the GIL and calls the library.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "bindings/gil.hpp"
#include "core/errors.hpp"

namespace tonewright::core::bindings {

namespace py = pybind11;

void register_compat(py::module_& module);
void register_compat_opencv(py::module_& module);
void register_compat_planes(py::module_& module);
void register_curves(py::module_& module);
void register_histograms(py::module_& module);
void register_octm(py::module_& module);
void register_tuning(py::module_& module);
void register_pieces(py::module_& module);
void register_plan(py::module_& module);
void register_stream(py::module_& module);
void register_runtime(py::module_& module);
void register_settings(py::module_& module);
void register_values(py::module_& module);

}  // namespace tonewright::core::bindings
