#include "kernels/byte_kernels.hpp"

#include "kernels/byte_tables.hpp"

namespace tonewright::TW_TARGET {
namespace {

// Blending keeps 7 fractional bits in 16-bit lanes, on every target alike.
constexpr int fraction_bits = 7;
constexpr int16_t one_half = 1 << (fraction_bits - 1);

// Each *_vectors function does the whole vectors of a run and returns how many pixels that was.
#if defined(TW_TARGET_AVX512)

int64_t lookup_vectors(const uint8_t* __restrict table, const uint8_t* in, uint8_t* out,
                       int64_t length) {
  int64_t i = 0;
  for (; i + 64 <= length; i += 64) {
    _mm512_storeu_si512(out + i, look_up(table, _mm512_loadu_si512(in + i)));
  }
  return i;
}

__m512i mix(__m512i near, __m512i far, __m512i weight) {
  return _mm512_add_epi16(near, _mm512_mulhrs_epi16(_mm512_sub_epi16(far, near), weight));
}

// Masked loads take the tail too, which matters: a cell is seldom more than a few vectors wide.
int blend_vectors(const ByteCell& __restrict cell, const uint8_t* in, uint8_t* out, int length,
                  const int16_t* right_weights, int16_t bottom_weight) {
  const __m512i down = _mm512_set1_epi16(bottom_weight);
  const __m512i zero = _mm512_setzero_si512();
  // Unpacking takes the low or the high half of each 128-bit lane; these order the weights alike.
  const __m512i low_halves = _mm512_set_epi64(13, 12, 9, 8, 5, 4, 1, 0);
  const __m512i high_halves = _mm512_set_epi64(15, 14, 11, 10, 7, 6, 3, 2);
  for (int i = 0; i < length; i += 64) {
    const uint64_t live = length - i >= 64 ? ~uint64_t{0} : (uint64_t{1} << (length - i)) - 1;
    const __m512i levels = _mm512_maskz_loadu_epi8(live, in + i);
    const __m512i first = _mm512_maskz_loadu_epi16(live & 0xffffffff, right_weights + i);
    const __m512i second =
        length - i > 32 ? _mm512_maskz_loadu_epi16(live >> 32, right_weights + i + 32) : zero;
    __m512i low[4], high[4];
    for (int corner = 0; corner < 4; ++corner) {
      const __m512i found = look_up(cell.bytes + cell_offset(corner, 0), levels);
      low[corner] = _mm512_slli_epi16(_mm512_unpacklo_epi8(found, zero), fraction_bits);
      high[corner] = _mm512_slli_epi16(_mm512_unpackhi_epi8(found, zero), fraction_bits);
    }
    const auto blended = [&](const __m512i* corners, __m512i order) {
      const __m512i mixed =
          mix(mix(corners[0], corners[2], down), mix(corners[1], corners[3], down),
              _mm512_permutex2var_epi64(first, order, second));
      return _mm512_srli_epi16(_mm512_add_epi16(mixed, _mm512_set1_epi16(one_half)), fraction_bits);
    };
    _mm512_mask_storeu_epi8(
        out + i, live, _mm512_packus_epi16(blended(low, low_halves), blended(high, high_halves)));
  }
  return length;
}

#elif defined(TW_TARGET_AVX2)

// A byte shuffle looks up 16 entries and gives zero for an index with its top bit set. Stepping
// the index down by 16 switches the rows off one by one, so rows are stored as differences that
// telescope under exclusive or.
int64_t lookup_vectors(const uint8_t* table, const uint8_t* in, uint8_t* out, int64_t length) {
  constexpr int together = 2;
  if (length < 32 * together) return 0;
  __m256i rows[16];
  const auto row = [&](int r) {
    return _mm256_broadcastsi128_si256(read_unaligned<__m128i>(table + 16 * r));
  };
  for (int r = 0; r < 16; ++r) rows[r] = r % 8 == 0 ? row(r) : _mm256_xor_si256(row(r), row(r - 1));
  int64_t i = 0;
  for (; i + 32 * together <= length; i += 32 * together) {
    __m256i index[together], lower[together], upper[together];
    for (int k = 0; k < together; ++k) {
      index[k] = _mm256_and_si256(read_unaligned<__m256i>(in + i + 32 * k), _mm256_set1_epi8(0x7f));
      lower[k] = _mm256_shuffle_epi8(rows[0], index[k]);
      upper[k] = _mm256_shuffle_epi8(rows[8], index[k]);
    }
    // Unrolled, the compiler reorders this until it runs out of registers.
#pragma GCC unroll 1
    for (int r = 1; r < 8; ++r) {
      for (int k = 0; k < together; ++k) {
        index[k] = _mm256_subs_epi8(index[k], _mm256_set1_epi8(16));
        lower[k] = _mm256_xor_si256(lower[k], _mm256_shuffle_epi8(rows[r], index[k]));
        upper[k] = _mm256_xor_si256(upper[k], _mm256_shuffle_epi8(rows[8 + r], index[k]));
      }
    }
    for (int k = 0; k < together; ++k) {
      const auto levels = read_unaligned<__m256i>(in + i + 32 * k);
      write_unaligned(out + i + 32 * k, _mm256_blendv_epi8(lower[k], upper[k], levels));
    }
  }
  return i;
}

__m256i mix(__m256i near, __m256i far, __m256i weight) {
  return _mm256_add_epi16(near, _mm256_mulhrs_epi16(_mm256_sub_epi16(far, near), weight));
}

int blend_vectors(const ByteCell& cell, const uint8_t* in, uint8_t* out, int length,
                  const int16_t* right_weights, int16_t bottom_weight) {
  if (length < 16) return 0;
  const __m256i down = _mm256_set1_epi16(bottom_weight);
  const __m256i top_pair = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(0, -1, 4, -1, 8, -1, 12, -1, 1, -1, 5, -1, 9, -1, 13, -1));
  const __m256i bottom_pair = _mm256_broadcastsi128_si256(
      _mm_setr_epi8(2, -1, 6, -1, 10, -1, 14, -1, 3, -1, 7, -1, 11, -1, 15, -1));
  // Four left values, then four right values, in each half.
  const auto sides = [&](const uint8_t* levels) {
    const __m256i entries = cell_entries(cell, levels, levels + 8);
    return mix(_mm256_slli_epi16(_mm256_shuffle_epi8(entries, top_pair), fraction_bits),
               _mm256_slli_epi16(_mm256_shuffle_epi8(entries, bottom_pair), fraction_bits), down);
  };
  const auto sixteen = [&](int i) {
    const __m256i first = sides(in + i);
    const __m256i second = sides(in + i + 4);
    const __m256i mixed =
        mix(_mm256_unpacklo_epi64(first, second), _mm256_unpackhi_epi64(first, second),
            read_unaligned<__m256i>(right_weights + i));
    const __m256i rounded = _mm256_mulhrs_epi16(mixed, _mm256_set1_epi16(32768 >> fraction_bits));
    return _mm_packus_epi16(_mm256_castsi256_si128(rounded), _mm256_extracti128_si256(rounded, 1));
  };
  // The last vector overlaps the one before, so it is read before anything is written.
  const __m128i last = sixteen(length - 16);
  for (int i = 0; i + 16 < length; i += 16) write_unaligned(out + i, sixteen(i));
  write_unaligned(out + length - 16, last);
  return length;
}

#elif defined(TW_TARGET_NEON)

int64_t lookup_vectors(const uint8_t* __restrict table, const uint8_t* in, uint8_t* out,
                       int64_t length) {
  int64_t i = 0;
  for (; i + 16 <= length; i += 16) vst1q_u8(out + i, look_up(table, vld1q_u8(in + i)));
  return i;
}

int16x8_t mix(int16x8_t near, int16x8_t far, int16x8_t weight) {
  return vaddq_s16(near, vqrdmulhq_s16(vsubq_s16(far, near), weight));
}

int blend_vectors(const ByteCell& cell, const uint8_t* in, uint8_t* out, int length,
                  const int16_t* right_weights, int16_t bottom_weight) {
  const int16x8_t down = vdupq_n_s16(bottom_weight);
  int i = 0;
  for (; i + 16 <= length; i += 16) {
    const uint8x16_t levels = vld1q_u8(in + i);
    int16x8_t low[4], high[4];
    for (int corner = 0; corner < 4; ++corner) {
      const uint8x16_t found = look_up(cell.bytes + cell_offset(corner, 0), levels);
      low[corner] = vreinterpretq_s16_u16(vshll_n_u8(vget_low_u8(found), fraction_bits));
      high[corner] = vreinterpretq_s16_u16(vshll_high_n_u8(found, fraction_bits));
    }
    const auto blended = [&](const int16x8_t* corners, const int16_t* weights) {
      return vqrshrun_n_s16(mix(mix(corners[0], corners[2], down),
                                mix(corners[1], corners[3], down), vld1q_s16(weights)),
                            fraction_bits);
    };
    vst1q_u8(out + i,
             vcombine_u8(blended(low, right_weights + i), blended(high, right_weights + i + 8)));
  }
  return i;
}

#else

int64_t lookup_vectors(const uint8_t*, const uint8_t*, uint8_t*, int64_t) { return 0; }
int blend_vectors(const ByteCell&, const uint8_t*, uint8_t*, int, const int16_t*, int16_t) {
  return 0;
}

#endif

void gather(const uint8_t* __restrict in, int64_t stride, uint8_t* __restrict out, int length) {
  for (int i = 0; i < length; ++i) out[i] = in[i * stride];
}

void lookup(const uint8_t* table, const uint8_t* in, uint8_t* out, int64_t length) {
  for (int64_t i = lookup_vectors(table, in, out, length); i < length; ++i) out[i] = table[in[i]];
}

void round_table(const double* __restrict values, uint8_t* __restrict table) {
  // Two loops, because the compiler narrows double to byte badly in one.
  int32_t whole[256];
  for (int level = 0; level < 256; ++level) {
    whole[level] = static_cast<int32_t>(clamp(values[level] + 0.5, 0., 255.));
  }
  for (int level = 0; level < 256; ++level) table[level] = static_cast<uint8_t>(whole[level]);
}

void pack_cell(const uint8_t* const corners[4], ByteCell& __restrict cell) {
  const uint8_t* const tables[4] = {corners[0], corners[1], corners[2], corners[3]};
  for (int level = 0; level < 256; ++level) {
    for (int corner = 0; corner < 4; ++corner) {
      cell.bytes[cell_offset(corner, level)] = tables[corner][level];
    }
  }
}

int16_t mix(int16_t near, int16_t far, int16_t weight) {
  return static_cast<int16_t>(near + scale_q15(static_cast<int16_t>(far - near), weight));
}

void blend(const ByteCell& cell, const uint8_t* in, uint8_t* out, int length,
           const int16_t* right_weights, int16_t bottom_weight) {
  for (int i = blend_vectors(cell, in, out, length, right_weights, bottom_weight); i < length;
       ++i) {
    const auto entry = [&](int corner) {
      return static_cast<int16_t>(cell.bytes[cell_offset(corner, in[i])] << fraction_bits);
    };
    const int16_t left = mix(entry(0), entry(2), bottom_weight);
    const int16_t right = mix(entry(1), entry(3), bottom_weight);
    out[i] = static_cast<uint8_t>((mix(left, right, right_weights[i]) + one_half) >> fraction_bits);
  }
}

}  // namespace

TW_DEFINE_KERNELS(ByteKernels, byte_kernels){gather, lookup, round_table, pack_cell, blend};

}  // namespace tonewright::TW_TARGET
