#include "bindings/module.hpp"

PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
  using namespace tonewright::core::bindings;
  // Loading NumPy's API gives up the GIL, so it must not be left to a first call; see gil.hpp.
  py::dtype::of<double>();
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(std::move(thrown));
    } catch (const tonewright::core::WrongType& error) {
      py::set_error(PyExc_TypeError, error.what());
    }
  });
  register_runtime(module);
  register_values(module);
  register_histograms(module);
  register_curves(module);
  register_pieces(module);
  register_settings(module);
  register_plan(module);
  register_stream(module);
  register_octm(module);
  register_tuning(module);
  register_compat(module);
  register_compat_opencv(module);
  register_compat_planes(module);
}
