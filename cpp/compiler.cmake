# Sets the compiler's options; `vector_targets`, for the processor that it compiles for; and the
# NAME_flags of each.
include(CheckCXXSourceCompiles)

# The compiler is asked, since CMAKE_SYSTEM_PROCESSOR may name the machine that it runs on. A
# universal build for macOS passes neither test, and gets only the portable kernels.
function(tonewright_compiles_for result condition)
  set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
  check_cxx_source_compiles("#if !(${condition})\n#error\n#endif\nint main() {}" ${result})
endfunction()
tonewright_compiles_for(TONEWRIGHT_FOR_X86_64
                        "(defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)")
tonewright_compiles_for(TONEWRIGHT_FOR_ARM64 "defined(__aarch64__)")

if(MSVC)
  add_compile_options(/utf-8 /permissive- /bigobj)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
endif()

# The compiler must not fuse multiply and add by itself, so that every target rounds alike.
if(CMAKE_CXX_COMPILER_ID STREQUAL MSVC)
  if(MSVC_VERSION LESS 1930)
    message(FATAL_ERROR "Tonewright needs Visual Studio 2022 or later: older ones fuse multiply-add")
  endif()
  add_compile_options(/fp:precise)
  set(avx2_flags /arch:AVX2)
  set(avx512bw_flags /arch:AVX512)
  set(avx512_flags /arch:AVX512)
else()
  # The last two change no result; they let the compiler vectorise comparisons and square roots.
  set(common_flags -Wall -Wextra -fno-fast-math -ffp-contract=off -fno-trapping-math -fno-math-errno)
  set(avx2_flags -mavx2 -mbmi -mbmi2 -mf16c -mfma -mpopcnt)
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # There gcc aligns the stack to 16 bytes, but spills vectors as if to more (its bug 54412).
    list(APPEND avx2_flags -Wa,-muse-unaligned-vector-move)
  endif()
  set(avx512bw_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl
                     -mprefer-vector-width=512)
  set(avx512_flags ${avx512bw_flags} -mavx512vbmi -mavx512vbmi2 -mavx512vpopcntdq)
  if(TONEWRIGHT_EMULATE_AVX512)
    set(avx512_flags ${avx2_flags} -Wno-psabi -include ${PROJECT_SOURCE_DIR}/tests/cpp/emulation.h)
    set(avx512bw_flags ${avx512_flags})
    add_compile_definitions(TW_EMULATE_AVX512)
  endif()
  if(TONEWRIGHT_STANDARD_FORMS)
    list(APPEND common_flags -Wpedantic -DTW_STANDARD_FORMS)
  endif()
  if(TONEWRIGHT_WERROR)
    list(APPEND common_flags -Werror)
  endif()
  if(MSVC) # clang-cl
    foreach(flags common_flags avx2_flags avx512bw_flags avx512_flags)
      list(TRANSFORM ${flags} PREPEND /clang:)
    endforeach()
    # To it, -Wall means every warning there is.
    list(REMOVE_ITEM common_flags /clang:-Wall)
  endif()
  add_compile_options(${common_flags})
endif()

set(vector_targets portable)
if(TONEWRIGHT_FOR_X86_64)
  list(APPEND vector_targets avx2 avx512bw avx512)
elseif(TONEWRIGHT_FOR_ARM64 AND NOT TONEWRIGHT_STANDARD_FORMS)
  list(APPEND vector_targets neon)
endif()
list(JOIN vector_targets ", " names)
message(STATUS "Tonewright's kernels: ${names}")
