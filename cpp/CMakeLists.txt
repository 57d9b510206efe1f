find_package(Threads REQUIRED)
add_library(tonewright_core STATIC)
target_include_directories(tonewright_core PUBLIC .)
target_link_libraries(tonewright_core PUBLIC Threads::Threads)

set(vector_targets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND vector_targets avx2 avx512bw avx512)
  set(avx2_flags -mavx2 -mbmi -mbmi2 -mpopcnt)
  set(avx512bw_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl
                     -mprefer-vector-width=512)
  set(avx512_flags ${avx512bw_flags} -mavx512vbmi)
  if(TONEWRIGHT_EMULATE_AVX512)
    set(avx512_flags ${avx2_flags} -Wno-psabi -include ${CMAKE_CURRENT_SOURCE_DIR}/checks/emulation.h)
    set(avx512bw_flags ${avx512_flags})
    target_compile_definitions(tonewright_core PRIVATE TW_EMULATE_AVX512)
  endif()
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

# Files compiled once. Most take less time than the standard headers do, so those of a `batch` are
# compiled as one file, and their private names must differ.
set_target_properties(tonewright_core PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
function(tonewright_sources)
  target_sources(tonewright_core PRIVATE ${ARGN})
  set_source_files_properties(${ARGN} TARGET_DIRECTORY tonewright_core
                              PROPERTIES UNITY_GROUP ${batch})
endfunction()

# Files compiled once for each vector target; see runtime/dispatch.hpp.
function(tonewright_kernels)
  foreach(name IN LISTS vector_targets)
    target_sources(kernels_${name} PRIVATE ${ARGN})
  endforeach()
endfunction()

function(tonewright_batch batch)
  foreach(folder IN LISTS ARGN)
    add_subdirectory(${folder})
  endforeach()
endfunction()

tonewright_batch(pixels runtime kernels image measure)
tonewright_batch(designs model design octm methods engine)
tonewright_batch(mapping apply window)
tonewright_batch(others hillock compat)

if(TONEWRIGHT_CHECKS)
  add_subdirectory(checks)
endif()
if(TONEWRIGHT_PYTHON)
  add_subdirectory(bindings)
endif()
