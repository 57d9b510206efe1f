// Looking bytes up in 256-entry tables with the vector instructions of the target being compiled,
// and the layout of ByteCell that follows from them. For *_kernels.cpp files only.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/byte_kernels.hpp"
#include "runtime/intrinsics.hpp"

namespace tonewright {

// Targets that can permute a whole table keep a cell's tables one after another. The others
// interleave them, so that one 32-bit load fetches a pixel's four entries.
static inline int cell_offset(int corner, int level) {
#if defined(TW_TARGET_AVX512) || defined(TW_TARGET_NEON)
  return corner * 256 + level;
#else
  return level * 4 + corner;
#endif
}

#if defined(TW_TARGET_AVX512)

static inline __m512i look_up(const uint8_t* table, __m512i levels) {
  const __m512i lower =
      _mm512_permutex2var_epi8(_mm512_loadu_si512(table), levels, _mm512_loadu_si512(table + 64));
  const __m512i upper = _mm512_permutex2var_epi8(_mm512_loadu_si512(table + 128), levels,
                                                 _mm512_loadu_si512(table + 192));
  return _mm512_mask_blend_epi8(_mm512_movepi8_mask(levels), lower, upper);
}

#elif defined(TW_TARGET_NEON)

static inline uint8x16_t look_up(const uint8_t* table, uint8x16_t levels) {
  uint8x16_t found = vqtbl4q_u8(vld1q_u8_x4(table), levels);
  for (int first = 64; first < 256; first += 64) {
    found = vqtbx4q_u8(found, vld1q_u8_x4(table + first), vsubq_u8(levels, vdupq_n_u8(first)));
  }
  return found;
}

#elif defined(TW_TARGET_AVX2)

// The four entries of each of eight pixels: four at `first` and four at `second`. Plain loads,
// because the gather instruction is microcoded on AMD and slowed by a security fix on Intel.
static inline __m256i cell_entries(const ByteCell& cell, const uint8_t* first,
                                   const uint8_t* second) {
  const auto entries = [&](uint8_t level) {
    return _mm256_set1_epi32(read_unaligned<int32_t>(cell.bytes + 4 * size_t{level}));
  };
  const auto four = [&](const uint8_t* levels) {
    return _mm256_blend_epi32(_mm256_blend_epi32(entries(levels[0]), entries(levels[1]), 0x22),
                              _mm256_blend_epi32(entries(levels[2]), entries(levels[3]), 0x88),
                              0xcc);
  };
  return _mm256_blend_epi32(four(first), four(second), 0xf0);
}

#endif

}  // namespace tonewright
