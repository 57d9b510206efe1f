// The intrinsics of the target being compiled. For *_kernels.cpp files only.
#pragma once

#if defined(TW_TARGET_AVX2) || defined(TW_TARGET_AVX512)
#include <immintrin.h>
#elif defined(TW_TARGET_NEON)
#include <arm_neon.h>
#endif
