find_package(Threads REQUIRED)
add_library(tonewright_core STATIC)
target_include_directories(tonewright_core PUBLIC .)
target_link_libraries(tonewright_core PUBLIC Threads::Threads)

set(vector_targets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND vector_targets avx2 avx512)
  set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vbmi
                   -mprefer-vector-width=512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(APPEND vector_targets neon)
endif()

foreach(name IN LISTS vector_targets)
  string(TOUPPER ${name} upper)
  add_library(kernels_${name} OBJECT)
  target_include_directories(kernels_${name} PRIVATE .)
  target_compile_definitions(kernels_${name} PRIVATE TW_TARGET=${name} TW_TARGET_${upper})
  target_compile_options(kernels_${name} PRIVATE ${${name}_flags})
  target_compile_definitions(tonewright_core PUBLIC TW_HAS_${upper})
  target_sources(tonewright_core PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endforeach()

# Files compiled once.
function(tonewright_sources)
  target_sources(tonewright_core PRIVATE ${ARGN})
endfunction()

# Files compiled once for each vector target; see runtime/dispatch.hpp.
function(tonewright_kernels)
  foreach(name IN LISTS vector_targets)
    target_sources(kernels_${name} PRIVATE ${ARGN})
  endforeach()
endfunction()

foreach(area runtime kernels image measure design apply window octm hillock compat)
  add_subdirectory(${area})
endforeach()

if(TONEWRIGHT_PYTHON)
  add_subdirectory(bindings)
endif()
