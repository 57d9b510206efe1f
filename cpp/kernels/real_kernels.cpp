#include "kernels/real_kernels.hpp"

#include "kernels/conversion.hpp"
#include "runtime/intrinsics.hpp"

namespace tonewright::TW_TARGET {
namespace {

template <class Real>
bool all_finite(const Real* tones, int length) {
  int others = 0;
  // Only a finite number times zero is zero.
  for (int i = 0; i < length; ++i) others |= -static_cast<int>(tones[i] * 0 != 0);
  return others == 0;
}

// The compiler may not reorder a floating-point reduction, so this one is split by hand.
template <class Real>
void extend(const Real* tones, int length, Real& low, Real& high) {
  constexpr int lanes = 32;
  Real lows[lanes], highs[lanes];
  for (int k = 0; k < lanes; ++k) lows[k] = low, highs[k] = high;
  const auto take = [&](const Real* group, int count) {
#pragma GCC unroll 1
    for (int k = 0; k < count; ++k) {
      lows[k] = lesser(group[k], lows[k]);
      highs[k] = greater(group[k], highs[k]);
    }
  };
  int i = 0;
  for (; i + lanes <= length; i += lanes) take(tones + i, lanes);
  take(tones + i, length - i);
  for (int half = lanes / 2; half > 0; half /= 2) {
    for (int k = 0; k < half; ++k) {
      lows[k] = lesser(lows[k], lows[k + half]);
      highs[k] = greater(highs[k], highs[k + half]);
    }
  }
  low = lows[0];
  high = highs[0];
}

template <class Real>
void bin(const Real* __restrict tones, int32_t* __restrict levels, int length,
         EvenLevels<Real> even, Real slack) {
  for (int i = 0; i < length; ++i) {
    const Real position = clamp((tones[i] - even.low) * even.scale - slack, Real(0), even.top);
    const auto below = static_cast<int32_t>(position);
    levels[i] = below + static_cast<int32_t>(static_cast<Real>(below) < position);
  }
}

template <class Real>
void locate(const Real* __restrict tones, int32_t* __restrict levels, Real* __restrict fractions,
            int length, EvenLevels<Real> even, Real high) {
  for (int i = 0; i < length; ++i) {
    const Real scaled = clamp((tones[i] - even.low) * even.scale, Real(0), even.top);
    // Rounding must not keep the top of the range short of the last level.
    const Real position = tones[i] >= high ? even.top : scaled;
    levels[i] = static_cast<int32_t>(position);
    fractions[i] = position - static_cast<Real>(levels[i]);
  }
}

// How many knots are below each tone, or at it too. The steps are separate loops, nearly free of
// branches, so that the loads of many pixels are under way at once.
template <bool or_at, class Real>
void count_knots(const Real* __restrict tones, int32_t* __restrict found, int length, Knots knots) {
  for (int i = 0; i < length; ++i) {
    found[i] = static_cast<int32_t>((clamp<double>(tones[i], knots.low, knots.high) - knots.low) *
                                    knots.scale);
  }
  for (int i = 0; i < length; ++i) {
    const int32_t* const cell = knots.guide + found[i];
    const double tone = tones[i];
    const auto passes = [&](int32_t k) { return or_at ? knots.at[k] <= tone : knots.at[k] < tone; };
    int32_t first = cell[0];
    for (int32_t left = cell[1] - first; rarely(left > 1); left -= left / 2) {
      first += left / 2 * static_cast<int32_t>(passes(first + left / 2 - 1));
    }
    found[i] = first + static_cast<int32_t>(passes(first));
  }
}

template <class Real>
void bin_at_knots(const Real* tones, int32_t* levels, int length, Knots knots) {
  count_knots<false>(tones, levels, length, knots);
  for (int i = 0; i < length; ++i) levels[i] = lesser(levels[i], knots.last);
}

template <class Real>
void locate_at_knots(const Real* __restrict tones, int32_t* __restrict levels,
                     Real* __restrict fractions, int length, Knots knots) {
  count_knots<true>(tones, levels, length, knots);
  for (int i = 0; i < length; ++i) levels[i] = clamp(levels[i] - 1, 0, knots.last);
  for (int i = 0; i < length; ++i) {
    const double below = knots.at[levels[i]], above = knots.at[levels[i] + 1];
    const double tone = clamp<double>(tones[i], knots.low, knots.high);
    fractions[i] = static_cast<Real>((tone - below) / (above - below));
  }
}

template <class Value>
Value mix(Value near, Value far, Value weight) {
  return near + weight * (far - near);
}

template <class Real>
void interpolate(const Real* __restrict values, const int32_t* __restrict levels,
                 const Real* __restrict fractions, Real* __restrict out, int length) {
  for (int i = 0; i < length; ++i) {
    out[i] = mix(values[levels[i]], values[levels[i] + 1], fractions[i]);
  }
}

// Does the whole vectors of a run and returns how many pixels that was.
template <class Real>
int blend_vectors(const Real*, const int32_t*, const Real*, Real*, int, const Real*, Real) {
  return 0;
}

#if defined(TW_TARGET_AVX2) || defined(TW_TARGET_AVX512)
// A pixel's four corners are one 128-bit load, which beats eight gathers even with a transpose.
int blend_vectors(const float* cell, const int32_t* levels, const float* fractions, float* out,
                  int length, const float* right_weights, float bottom_weight) {
  const auto mix = [](__m256 near, __m256 far, __m256 weight) {
    return _mm256_add_ps(near, _mm256_mul_ps(weight, _mm256_sub_ps(far, near)));
  };
  const __m256 down = _mm256_set1_ps(bottom_weight);
  int i = 0;
  for (; i + 8 <= length; i += 8) {
    const __m256 along = _mm256_loadu_ps(fractions + i);
    const auto corners = [&](int pixel, __m256 fraction) {
      const float* const first = cell + 4 * int64_t{levels[i + pixel]};
      const float* const second = cell + 4 * int64_t{levels[i + pixel + 4]};
      return mix(_mm256_loadu2_m128(second, first), _mm256_loadu2_m128(second + 4, first + 4),
                 fraction);
    };
    const __m256 a = corners(0, _mm256_permute_ps(along, 0x00));
    const __m256 b = corners(1, _mm256_permute_ps(along, 0x55));
    const __m256 c = corners(2, _mm256_permute_ps(along, 0xaa));
    const __m256 d = corners(3, _mm256_permute_ps(along, 0xff));
    const __m256 ab = mix(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b), down);
    const __m256 cd = mix(_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d), down);
    _mm256_storeu_ps(out + i, mix(_mm256_shuffle_ps(ab, cd, 0x44), _mm256_shuffle_ps(ab, cd, 0xee),
                                  _mm256_loadu_ps(right_weights + i)));
  }
  return i;
}
#endif

template <class Real>
void blend(const Real* cell, const int32_t* levels, const Real* fractions, Real* out, int length,
           const Real* right_weights, Real bottom_weight) {
  int i = blend_vectors(cell, levels, fractions, out, length, right_weights, bottom_weight);
  for (; i < length; ++i) {
    const Real* const entries = cell + 4 * int64_t{levels[i]};
    Real corners[4];
    for (int k = 0; k < 4; ++k) corners[k] = mix(entries[k], entries[4 + k], fractions[i]);
    out[i] = mix(mix(corners[0], corners[2], bottom_weight),
                 mix(corners[1], corners[3], bottom_weight), right_weights[i]);
  }
}

template <class Real>
constexpr LaneKernels<Real> lane{
    load<Real>,   store<Real>,        all_finite<Real>,      extend<Real>,      bin<Real>,
    locate<Real>, bin_at_knots<Real>, locate_at_knots<Real>, interpolate<Real>, blend<Real>};

}  // namespace

TW_DEFINE_KERNELS(RealKernels, real_kernels){lane<float>, lane<double>};

}  // namespace tonewright::TW_TARGET
