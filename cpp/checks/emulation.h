// Forced into the AVX-512 kernel files by TONEWRIGHT_EMULATE_AVX512, so that a machine without
// those instructions can test them. SIMDe has all but a few masked ones.
#pragma once

#include <immintrin.h>

#define SIMDE_X86_AVX512F_ENABLE_NATIVE_ALIASES
#define SIMDE_X86_AVX512BW_ENABLE_NATIVE_ALIASES
#define SIMDE_X86_AVX512DQ_ENABLE_NATIVE_ALIASES
#define SIMDE_X86_AVX512VBMI_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

template <int size>
static inline void copy_chosen(void* to, const void* from, unsigned long long chosen) {
  for (int k = 0; k < 64 / size; ++k) {
    if (chosen >> k & 1) __builtin_memcpy((char*)to + k * size, (const char*)from + k * size, size);
  }
}

template <int size, class Vector>
static inline Vector load_chosen(unsigned long long chosen, const void* from) {
  Vector loaded{};
  copy_chosen<size>(&loaded, from, chosen);
  return loaded;
}

static inline void store_chosen_bytes(void* to, unsigned long long chosen, __m512i bytes) {
  copy_chosen<1>(to, &bytes, chosen);
}

static inline __m512i round_chosen(unsigned chosen, __m512 reals) {
  int rounded[16];
  for (int k = 0; k < 16; ++k) rounded[k] = _mm_cvtss_si32(_mm_set_ss(reals[k]));
  return load_chosen<4, __m512i>(chosen, rounded);
}

#define _mm512_maskz_cvtps_epi32 round_chosen
#define _mm512_maskz_loadu_epi8 load_chosen<1, __m512i>
#define _mm512_maskz_loadu_epi16 load_chosen<2, __m512i>
#define _mm512_mask_storeu_epi8 store_chosen_bytes
