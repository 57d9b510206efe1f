find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# NO_EXTRAS: link-time optimisation could move code between vector targets.
pybind11_add_module(_core NO_EXTRAS
  module.cpp
  apply.cpp
  arrays.cpp
  compat.cpp
  design.cpp
  hillock.cpp
  measure.cpp
  octm.cpp
  runtime.cpp
  window.cpp
)
target_link_libraries(_core PRIVATE tonewright_core)
install(TARGETS _core DESTINATION tonewright)
