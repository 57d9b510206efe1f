find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

# NO_EXTRAS: no link-time optimisation.
pybind11_add_module(_core NO_EXTRAS
  arrays.cpp
  compat.cpp
  compat_opencv.cpp
  compat_planes.cpp
  curves.cpp
  designs.cpp
  histograms.cpp
  inputs.cpp
  module.cpp
  octm.cpp
  pieces.cpp
  plan.cpp
  runtime.cpp
  settings.cpp
  stream.cpp
  tuning.cpp
  values.cpp
)
# As one file, since parsing pybind11 takes longer than compiling any of them.
set_target_properties(_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
# Nothing here loops over pixels.
target_compile_options(_core PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(_core PRIVATE tonewright_core)
install(TARGETS _core DESTINATION tonewright)
