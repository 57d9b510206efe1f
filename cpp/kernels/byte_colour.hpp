// Colour for 8-bit pixels, in 16-bit fixed point. For colour_kernels.cpp only.
//
// Each *_vectors function does the whole vectors of a run, with the same arithmetic as the plain
// loop that finishes it, and returns how many pixels that was.
#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/colour_kernels.hpp"
#include "runtime/intrinsics.hpp"

namespace tonewright::TW_TARGET {
namespace {

constexpr auto red_q16 = static_cast<int16_t>(red_weight * 65536);
constexpr auto blue_q16 = static_cast<int16_t>(blue_weight * 65536);
constexpr int16_t white_q7 = 255 << 7;
constexpr auto floor_q6 = static_cast<int16_t>(noise_floor * 256 * 64);
constexpr float max_gain_q10 = max_chroma_gain * 1024 - 1;

struct ByteRecolouring {
  explicit ByteRecolouring(const Recolouring& how)
      : black_q6(static_cast<int16_t>(clamp(how.black, 0.0, 255.0) * 64)),
        saturation(static_cast<float>(how.saturation)) {}
  int16_t black_q6;
  float saturation;
};

#if defined(TW_TARGET_AVX2) || defined(TW_TARGET_AVX512)

// In 48 bytes of RGB cut into three 16-byte parts, each byte position holds a given channel in
// exactly one part. So two blends collect a channel, and one shuffle puts it in order.
struct Interleaving {
  alignas(16) int8_t thirds[3][16]{}, gather[3][16]{}, scatter[3][16]{};

  constexpr Interleaving() {
    for (int k = 0; k < 3; ++k) {
      for (int i = 0; i < 16; ++i) {
        thirds[k][i] = i % 3 == k ? -1 : 0;
        gather[k][i] = static_cast<int8_t>((3 * i + k) % 16);
        scatter[k][(3 * i + k) % 16] = static_cast<int8_t>(i);
      }
    }
  }
};
constexpr Interleaving interleaving;

inline __m256i both_halves(const int8_t* bytes) {
  return _mm256_broadcastsi128_si256(read_unaligned<__m128i>(bytes));
}

// Byte i of part p holds channel (p + i) % 3.
inline __m256i by_thirds(__m256i rest, __m256i first, int first_third, __m256i second,
                         int second_third) {
  return _mm256_blendv_epi8(
      _mm256_blendv_epi8(rest, first, both_halves(interleaving.thirds[first_third % 3])), second,
      both_halves(interleaving.thirds[second_third % 3]));
}

inline int split_vectors(const uint8_t* pixels, uint8_t* const planes[3], int length) {
  uint8_t* const out[3] = {planes[0], planes[1], planes[2]};
  int i = 0;
  for (; i + 32 <= length; i += 32) {
    __m256i parts[3];
    for (int p = 0; p < 3; ++p) {
      const uint8_t* const from = pixels + 3 * i + 16 * p;
      parts[p] =
          _mm256_set_m128i(read_unaligned<__m128i>(from + 48), read_unaligned<__m128i>(from));
    }
    for (int c = 0; c < 3; ++c) {
      const __m256i channel = by_thirds(parts[0], parts[1], c + 2, parts[2], c + 1);
      write_unaligned(out[c] + i,
                      _mm256_shuffle_epi8(channel, both_halves(interleaving.gather[c])));
    }
  }
  return i;
}

inline int merge_vectors(const uint8_t* const planes[3], uint8_t* pixels, int length) {
  const uint8_t* const in[3] = {planes[0], planes[1], planes[2]};
  int i = 0;
  for (; i + 32 <= length; i += 32) {
    __m256i channels[3];
    for (int c = 0; c < 3; ++c) {
      channels[c] = _mm256_shuffle_epi8(read_unaligned<__m256i>(in[c] + i),
                                        both_halves(interleaving.scatter[c]));
    }
    __m256i parts[3];
    for (int p = 0; p < 3; ++p) {
      parts[p] = by_thirds(channels[0], channels[1], 4 - p, channels[2], 5 - p);
    }
    write_unaligned(pixels + 3 * i, _mm256_permute2x128_si256(parts[0], parts[1], 0x20));
    write_unaligned(pixels + 3 * i + 32, _mm256_blend_epi32(parts[2], parts[0], 0xf0));
    write_unaligned(pixels + 3 * i + 64, _mm256_permute2x128_si256(parts[1], parts[2], 0x31));
  }
  return i;
}

inline __m256i words(int value) { return _mm256_set1_epi16(static_cast<int16_t>(value)); }

inline __m256i load_words(const uint8_t* bytes) {
  return _mm256_cvtepu8_epi16(read_unaligned<__m128i>(bytes));
}

inline __m256i luma_q7(__m256i red_q7, __m256i green_q7, __m256i blue_q7) {
  const __m256i parts =
      _mm256_add_epi16(_mm256_mulhrs_epi16(_mm256_sub_epi16(red_q7, green_q7), words(red_q16)),
                       _mm256_mulhrs_epi16(_mm256_sub_epi16(blue_q7, green_q7), words(blue_q16)));
  return _mm256_add_epi16(green_q7, _mm256_srai_epi16(parts, 1));
}

inline int luma_vectors(const uint8_t* const rgb[3], uint8_t* tones, int length) {
  const uint8_t* const in[3] = {rgb[0], rgb[1], rgb[2]};
  const __m256i zero = _mm256_setzero_si256();
  int i = 0;
  for (; i + 32 <= length; i += 32) {
    __m256i low[3], high[3];
    for (int c = 0; c < 3; ++c) {
      const auto bytes = read_unaligned<__m256i>(in[c] + i);
      low[c] = _mm256_mullo_epi16(_mm256_unpacklo_epi8(bytes, zero), words(128));
      high[c] = _mm256_slli_epi16(_mm256_unpackhi_epi8(bytes, zero), 7);
    }
    const auto rounded = [](const __m256i* channels) {
      return _mm256_mulhrs_epi16(luma_q7(channels[0], channels[1], channels[2]), words(256));
    };
    write_unaligned(tones + i, _mm256_packus_epi16(rounded(low), rounded(high)));
  }
  return i;
}

inline int recolour_vectors(const uint8_t* const rgb[3], const uint8_t* before,
                            const uint8_t* after, uint8_t* const out[3], int length,
                            ByteRecolouring how) {
  const uint8_t* const in[3] = {rgb[0], rgb[1], rgb[2]};
  uint8_t* const results[3] = {out[0], out[1], out[2]};
  int i = 0;
  for (; i + 16 <= length; i += 16) {
    __m256i channels[3];
    for (int c = 0; c < 3; ++c) channels[c] = _mm256_slli_epi16(load_words(in[c] + i), 7);
    const __m256i old_q6 = _mm256_slli_epi16(load_words(before + i), 6);
    const __m256i new_q6 = _mm256_slli_epi16(load_words(after + i), 6);
    const __m256i lift_q6 = _mm256_sub_epi16(new_q6, old_q6);
    const __m256i grey = luma_q7(channels[0], channels[1], channels[2]);
    const __m256i target = _mm256_max_epi16(
        _mm256_min_epi16(_mm256_add_epi16(grey, _mm256_add_epi16(lift_q6, lift_q6)),
                         words(white_q7)),
        words(0));
    const __m256i most = _mm256_max_epi16(channels[0], _mm256_max_epi16(channels[1], channels[2]));
    const __m256i least = _mm256_min_epi16(channels[0], _mm256_min_epi16(channels[1], channels[2]));
    const __m256i terms[6] = {
        _mm256_add_epi16(new_q6, words(floor_q6)),
        _mm256_add_epi16(_mm256_subs_epu16(old_q6, words(how.black_q6)), words(floor_q6)),
        _mm256_sub_epi16(words(white_q7 + 1), target),
        _mm256_add_epi16(_mm256_sub_epi16(most, grey), words(1)),
        _mm256_add_epi16(target, words(1)),
        _mm256_add_epi16(_mm256_sub_epi16(grey, least), words(1))};
    const auto gains_q10 = [&](auto widen) {
      const auto ratio = [&](int k) {
        return _mm256_div_ps(_mm256_cvtepi32_ps(widen(terms[k])),
                             _mm256_cvtepi32_ps(widen(terms[k + 1])));
      };
      const __m256 gain = _mm256_min_ps(_mm256_mul_ps(ratio(0), _mm256_set1_ps(how.saturation)),
                                        _mm256_min_ps(ratio(2), ratio(4)));
      return _mm256_cvttps_epi32(_mm256_mul_ps(gain, _mm256_set1_ps(1024)));
    };
    const __m256i first = gains_q10([](__m256i v) { return _mm256_unpacklo_epi16(v, words(0)); });
    const __m256i second = gains_q10([](__m256i v) { return _mm256_unpackhi_epi16(v, words(0)); });
    // Packing saturates at max_gain_q10.
    const __m256i extra = _mm256_sub_epi16(_mm256_packs_epi32(first, second), words(1024));
    const __m256i lift_q2 = _mm256_add_epi16(_mm256_srai_epi16(lift_q6, 4), words(2));
    for (int c = 0; c < 3; ++c) {
      const __m256i more = _mm256_mulhrs_epi16(_mm256_sub_epi16(channels[c], grey), extra);
      const __m256i moved = _mm256_add_epi16(_mm256_srli_epi16(channels[c], 5), lift_q2);
      const __m256i whole = _mm256_srai_epi16(_mm256_add_epi16(moved, more), 2);
      write_unaligned(results[c] + i, _mm_packus_epi16(_mm256_castsi256_si128(whole),
                                                       _mm256_extracti128_si256(whole, 1)));
    }
  }
  return i;
}

#else

inline int split_vectors(const uint8_t*, uint8_t* const*, int) { return 0; }
inline int merge_vectors(const uint8_t* const*, uint8_t*, int) { return 0; }
inline int luma_vectors(const uint8_t* const*, uint8_t*, int) { return 0; }
inline int recolour_vectors(const uint8_t* const*, const uint8_t*, const uint8_t*, uint8_t* const*,
                            int, ByteRecolouring) {
  return 0;
}

#endif

template <int size>
void split_from(int start, const uint8_t* __restrict pixels, uint8_t* __restrict first,
                uint8_t* __restrict second, uint8_t* __restrict third, int length) {
  for (int i = start; i < length; ++i) {
    first[i] = pixels[size * i];
    second[i] = pixels[size * i + 1];
    third[i] = pixels[size * i + 2];
  }
}

inline void split(const uint8_t* pixels, int pixel_size, uint8_t* const planes[3], int length) {
  if (pixel_size == 4) return split_from<4>(0, pixels, planes[0], planes[1], planes[2], length);
  split_from<3>(split_vectors(pixels, planes, length), pixels, planes[0], planes[1], planes[2],
                length);
}

template <int size>
void merge_from(int start, const uint8_t* __restrict first, const uint8_t* __restrict second,
                const uint8_t* __restrict third, uint8_t* __restrict pixels, int length) {
  for (int i = start; i < length; ++i) {
    if constexpr (size == 4 && little_endian) {
      // Whole words, since a store with gaps cannot be vectorised.
      const uint32_t alpha = read_unaligned<uint32_t>(pixels + 4 * i) & 0xff000000;
      write_unaligned<uint32_t>(pixels + 4 * i, alpha | first[i] | second[i] << 8 | third[i] << 16);
    } else {
      pixels[size * i] = first[i];
      pixels[size * i + 1] = second[i];
      pixels[size * i + 2] = third[i];
    }
  }
}

inline void merge(const uint8_t* const planes[3], uint8_t* pixels, int pixel_size, int length) {
  if (pixel_size == 4) return merge_from<4>(0, planes[0], planes[1], planes[2], pixels, length);
  merge_from<3>(merge_vectors(planes, pixels, length), planes[0], planes[1], planes[2], pixels,
                length);
}

// Green plus weighted differences, so that a grey pixel is exactly its own luma.
inline int luma_q7(int red, int green, int blue) {
  const auto part = [green](int other, int16_t weight) {
    return scale_q15(static_cast<int16_t>((other - green) * 128), weight);
  };
  return green * 128 + ((part(red, red_q16) + part(blue, blue_q16)) >> 1);
}

inline void byte_luma(const uint8_t* const rgb[3], uint8_t* __restrict tones, int length) {
  const uint8_t *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  for (int i = luma_vectors(rgb, tones, length); i < length; ++i) {
    tones[i] = static_cast<uint8_t>((luma_q7(red[i], green[i], blue[i]) + 64) >> 7);
  }
}

inline void recolour_from(int start, const uint8_t* const rgb[3], const uint8_t* before,
                          const uint8_t* after, uint8_t* __restrict reds,
                          uint8_t* __restrict greens, uint8_t* __restrict blues, int length,
                          ByteRecolouring how) {
  const uint8_t* const in[3] = {rgb[0], rgb[1], rgb[2]};
  const auto ratio = [](int a, int b) { return static_cast<float>(a) / static_cast<float>(b); };
  for (int i = start; i < length; ++i) {
    const int red = in[0][i], green = in[1][i], blue = in[2][i];
    const int lift = after[i] - before[i];
    const int grey = luma_q7(red, green, blue);
    const int target = clamp<int>(grey + lift * 128, 0, white_q7);
    const float wanted =
        ratio(after[i] * 64 + floor_q6, greater(before[i] * 64 - how.black_q6, 0) + floor_q6);
    const float room_above =
        ratio(white_q7 + 1 - target, greater(red, greater(green, blue)) * 128 - grey + 1);
    const float room_below = ratio(target + 1, grey - lesser(red, lesser(green, blue)) * 128 + 1);
    const float gain = lesser(wanted * how.saturation, lesser(room_above, room_below));
    const auto extra =
        static_cast<int16_t>(static_cast<int>(lesser(gain * 1024, max_gain_q10)) - 1024);
    const auto moved = [&](int sample) {
      const int more = scale_q15(static_cast<int16_t>(sample * 128 - grey), extra);
      return static_cast<uint8_t>(clamp(((sample + lift) * 4 + 2 + more) >> 2, 0, 255));
    };
    reds[i] = moved(red);
    greens[i] = moved(green);
    blues[i] = moved(blue);
  }
}

inline void byte_recolour(const uint8_t* const rgb[3], const uint8_t* before, const uint8_t* after,
                          uint8_t* const out[3], int length, const Recolouring& recolouring) {
  const ByteRecolouring how(recolouring);
  recolour_from(recolour_vectors(rgb, before, after, out, length, how), rgb, before, after, out[0],
                out[1], out[2], length, how);
}

}  // namespace
}  // namespace tonewright::TW_TARGET
