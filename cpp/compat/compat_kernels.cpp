#include "compat/compat_kernels.hpp"

#include <cstring>

#include "simd/kernels/running_sums.hpp"
#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Table entries are fetched one by one into a buffer this long, then worked on as vectors.
constexpr int batch = 256;

// Adding 2^23 leaves a float no bits for a fraction, so the addition itself rounds half to even.
uint32_t round_to_even(float value) {
  const float shifted = value + 0x1p23F;
  return read_unaligned<uint32_t>(&shifted) & 0x7fffff;
}

// For one float or a vector of them.
template <class Real>
Real bilinear(const Real corners[4], Real left, Real right, float top, float bottom) {
  return (corners[0] * left + corners[1] * right) * top +
         (corners[2] * left + corners[3] * right) * bottom;
}

// Each blend_vector does `lanes` pixels from column x on.
#if defined(TW_TARGET_AVX512) || defined(TW_TARGET_AVX512BW)

constexpr int lanes = 64;

using Words = Lanes<uint32_t, 16>;

// Pixels are dealt out so that byte b of 32-bit lane j holds pixel 16 b + j, and shifts pick
// sixteen neighbours. That takes these two 4x4 transposes, each of which undoes itself.
__m512i lanes_transposed(__m512i bytes) {
  const Words order{0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15};
  return _mm512_maskz_permutexvar_epi32(0xffff, (__m512i)order, bytes);
}
__m512i bytes_transposed(__m512i bytes) {
  const Words columns{0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};
  return _mm512_shuffle_epi8(bytes, (__m512i)(columns * 0x01010101 + 0x0c080400));
}

void blend_vector(const ByteCell& cell, const uint8_t* in, uint8_t* out,
                  const BlendWeights& weights, int64_t x) {
  const __m512i levels = bytes_transposed(lanes_transposed(_mm512_loadu_si512(in)));
  Words found[4], result{};
  for (int k = 0; k < 4; ++k)
    found[k] = (Words)Vector::Table(cell.bytes + cell_offset(k, 0)).find(levels);
  TW_UNROLL(4)
  for (int byte = 0; byte < 4; ++byte, x += 16) {
    Vector::Floats corners[4];
    for (int k = 0; k < 4; ++k) {
      corners[k] = _mm512_maskz_cvtepi32_ps(0xffff, (__m512i)(found[k] >> 8 * byte & 0xff));
    }
    const auto blended =
        bilinear<Vector::Floats>(corners, _mm512_loadu_ps(weights.left + x),
                                 _mm512_loadu_ps(weights.right + x), weights.top, weights.bottom);
    result |= ((Words)(blended + 0x1p23F) & 0xff) << 8 * byte;  // as in round_to_even
  }
  _mm512_storeu_si512(out, lanes_transposed(bytes_transposed((__m512i)result)));
}

#elif defined(TW_TARGET_AVX2)

constexpr int lanes = 16;

void blend_vector(const ByteCell& cell, const uint8_t* in, uint8_t* out,
                  const BlendWeights& weights, int64_t x) {
  const auto four = [&](int i) {
    const auto one = [&](int k) { return cell_entries(cell.bytes, in[i + k]); };
    return _mm256_blend_epi32(_mm256_blend_epi32(one(0), one(1), 0x22),
                              _mm256_blend_epi32(one(2), one(3), 0x88), 0xcc);
  };
  const auto eight = [&](int i) {
    const __m256i entries = _mm256_blend_epi32(four(i), four(i + 4), 0xf0);
    const auto byte = [&](char b) {
      const __m128i order = _mm_setr_epi8(b, -1, -1, -1, static_cast<char>(b + 4), -1, -1, -1,
                                          static_cast<char>(b + 8), -1, -1, -1,
                                          static_cast<char>(b + 12), -1, -1, -1);
      return _mm256_shuffle_epi8(entries, _mm256_set_m128i(order, order));
    };
    const Vector::Floats corners[4] = {
        _mm256_cvtepi32_ps(_mm256_and_si256(entries, _mm256_set1_epi32(0xff))),
        _mm256_cvtepi32_ps(byte(1)), _mm256_cvtepi32_ps(byte(2)),
        _mm256_cvtepi32_ps(_mm256_srli_epi32(entries, 24))};
    return _mm256_cvtps_epi32(bilinear<Vector::Floats>(
        corners, _mm256_loadu_ps(weights.left + x + i), _mm256_loadu_ps(weights.right + x + i),
        weights.top, weights.bottom));
  };
  const __m256i words = _mm256_packus_epi32(eight(0), eight(8));
  const __m128i bytes =
      _mm_packus_epi16(_mm256_castsi256_si128(words), _mm256_extracti128_si256(words, 1));
  write_unaligned(out, _mm_shuffle_epi32(bytes, 0xd8));
}

#elif defined(TW_TARGET_NEON)

constexpr int lanes = 16;

void blend_vector(const ByteCell& cell, const uint8_t* in, uint8_t* out,
                  const BlendWeights& weights, int64_t x) {
  const uint8x16_t levels = vld1q_u8(in);
  float32x4_t corners[4][4];  // by quarter of the vector, then by corner
  for (int k = 0; k < 4; ++k) {
    const uint8x16_t found = Vector::Table(cell.bytes + cell_offset(k, 0)).find(levels);
    const uint16x8_t low = vmovl_u8(vget_low_u8(found)), high = vmovl_high_u8(found);
    corners[0][k] = vcvtq_f32_u32(vmovl_u16(vget_low_u16(low)));
    corners[1][k] = vcvtq_f32_u32(vmovl_high_u16(low));
    corners[2][k] = vcvtq_f32_u32(vmovl_u16(vget_low_u16(high)));
    corners[3][k] = vcvtq_f32_u32(vmovl_high_u16(high));
  }
  const auto four = [&](int quarter) {
    return vmovn_u32(vcvtnq_u32_f32(
        bilinear(corners[quarter], vld1q_f32(weights.left + x + 4 * quarter),
                 vld1q_f32(weights.right + x + 4 * quarter), weights.top, weights.bottom)));
  };
  vst1q_u8(out, vcombine_u8(vmovn_u16(vcombine_u16(four(0), four(1))),
                            vmovn_u16(vcombine_u16(four(2), four(3)))));
}

#else

constexpr int lanes = 16;

void blend_vector(const ByteCell& cell, const uint8_t* in, uint8_t* __restrict out,
                  const BlendWeights& weights, int64_t x) {
  uint8_t entries[lanes][4];
  static_assert(!Vector::permutes_tables, "the four entries must be together");
  for (int i = 0; i < lanes; ++i) {
    std::memcpy(entries[i], cell.bytes + cell_offset(0, in[i]), 4);
  }
  for (int i = 0; i < lanes; ++i) {
    float corners[4];
    for (int k = 0; k < 4; ++k) corners[k] = entries[i][k];
    out[i] = static_cast<uint8_t>(round_to_even(
        bilinear(corners, weights.left[x + i], weights.right[x + i], weights.top, weights.bottom)));
  }
}

#endif

// A cell's last vector spills into the next cell, which then writes over it. At the end of the
// row it goes through a buffer.
TW_FLATTEN void blend_bytes(const ByteCell* cells, const int64_t* edges, int64_t cell_count,
                            const uint8_t* in, uint8_t* out, BlendWeights weights) {
  const int64_t width = edges[cell_count];
  for (int64_t k = 0; k < cell_count; ++k) {
    const int64_t end = edges[k + 1], whole_end = lesser(end, width - lanes + 1);
    int64_t x = edges[k];
    for (; x < whole_end; x += lanes) blend_vector(cells[k], in + x, out + x, weights, x);
    if (x >= end) continue;
    uint8_t levels[lanes] = {}, blended[lanes];
    std::memcpy(levels, in + x, end - x);
    blend_vector(cells[k], levels, blended, weights, x);
    std::memcpy(out + x, blended, end - x);
  }
}

uint32_t entry_pair(const uint16_t* left, const uint16_t* right, int64_t level) {
  return left[level] | uint32_t{right[level]} << 16;
}
int32_t left_entry(uint32_t pair) { return static_cast<int32_t>(pair & 0xffff); }
int32_t right_entry(uint32_t pair) { return static_cast<int32_t>(pair >> 16); }

void blend_words(const uint16_t* const corners[4], Binning binning, const uint16_t* in,
                 uint16_t* __restrict out, int64_t length, BlendWeights weights) {
  const uint16_t* const tables[4] = {corners[0], corners[1], corners[2], corners[3]};
  for (int64_t x = 0; x < length; x += batch) {
    const int64_t count = lesser<int64_t>(batch, length - x);
    uint16_t levels[batch];
    uint32_t upper[batch], lower[batch];
    for (int64_t i = 0; i < count; ++i) levels[i] = (in[x + i] >> binning.shift) - binning.first;
    TW_UNROLL(4)
    for (int64_t i = 0; i < count; ++i) {
      upper[i] = entry_pair(tables[0], tables[1], levels[i]);
      lower[i] = entry_pair(tables[2], tables[3], levels[i]);
    }
    for (int64_t i = 0; i < count; ++i) {
      const float found[4] = {
          static_cast<float>(left_entry(upper[i])), static_cast<float>(right_entry(upper[i])),
          static_cast<float>(left_entry(lower[i])), static_cast<float>(right_entry(lower[i]))};
      const float blended =
          bilinear(found, weights.left[x + i], weights.right[x + i], weights.top, weights.bottom);
      out[x + i] = static_cast<uint16_t>(round_to_even(blended) << binning.shift);
    }
  }
}

template <class Level>
void add_pair(TablePair pair, const Level* in, float* __restrict sums, int64_t length) {
  for (int64_t x = 0; x < length; x += batch) {
    const int64_t count = lesser<int64_t>(batch, length - x);
    uint32_t found[batch];
    TW_UNROLL(8)
    for (int64_t i = 0; i < count; ++i) {
      const uint16_t* const entries = pair.entries + 2 * int64_t{in[x + i]};
      found[i] = entry_pair(entries, entries + 1, 0);
    }
    for (int64_t i = 0; i < count; ++i) {
      sums[x + i] += static_cast<float>(left_entry(found[i]) * (pair.left[x + i] * pair.factor));
      sums[x + i] += static_cast<float>(right_entry(found[i]) * (pair.right[x + i] * pair.factor));
    }
  }
}

uint32_t cut(uint32_t* counts, int length, uint32_t limit) {
  uint32_t excess = 0;
  for (int i = 0; i < length; ++i) {
    const uint32_t kept = lesser(counts[i], limit);
    excess += counts[i] - kept;
    counts[i] = kept;
  }
  return excess;
}

template <class Entry>
void cumulate(const uint32_t* counts, int length, Cumulation how, Entry* __restrict table) {
  for (int first = 0; first < length; first += batch) {
    const int count = lesser(batch, length - first);
    uint32_t sums[batch];
    const auto raised = [&](auto zero, int i) {
      return read_unaligned<decltype(zero)>(counts + first + i) + how.bonus;
    };
    running_sums(how.start, raised, sums, count);
    how.start = sums[count - 1];
    for (int i = 0; i < count; ++i) {
      const auto sum = static_cast<float>(static_cast<int32_t>(sums[i]));
      table[first + i] = static_cast<Entry>(round_to_even(sum * how.scale));
    }
  }
}

}  // namespace

TW_DEFINE_KERNELS(CompatKernels, compat_kernels){
    cut,         cumulate<uint8_t>, cumulate<uint16_t>, blend_bytes,
    blend_words, add_pair<uint8_t>, add_pair<uint16_t>};

}  // namespace tonewright::core::TW_TARGET
