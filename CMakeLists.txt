cmake_minimum_required(VERSION 3.18...4.1)
project(tonewright LANGUAGES CXX)

option(TONEWRIGHT_PYTHON "Build the Python extension" ON)
option(TONEWRIGHT_CHECKS "Build the programs that check the core without Python" OFF)
option(TONEWRIGHT_EMULATE_AVX512 "For testing: run the AVX-512 kernels on AVX2, through SIMDe" OFF)
option(TONEWRIGHT_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# No fused multiply-add, so that every target rounds alike. The other two flags change no result;
# they let the compiler vectorise comparisons and square roots.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-trapping-math -fno-math-errno)
if(TONEWRIGHT_WERROR)
  add_compile_options(-Werror)
endif()

add_subdirectory(cpp)
