#include "kernels/real_kernels.hpp"

#include "kernels/conversion.hpp"
#include "kernels/irregular_samples.hpp"
#include "vector/vector.hpp"

namespace tonewright::TW_TARGET {
namespace {

template <class Real>
void load(const Samples& in, Real* tones, int length) {
  if (in.swapped || in.stride != size_of(in.type) || in.type == PixelType::float16) {
    return load_irregular(in, tones, length);
  }
  with_native_type(in.type, [&](auto zero) {
    using T = decltype(zero);
    load_as<T>(in.data, Contiguous<T>{}, tones, length);
  });
}

template <class Real>
void store(const Real* values, const uint8_t* chosen, const Samples& out, int length,
           const StoreRule& rule) {
  if (out.type == PixelType::float16) store_irregular(values, chosen, out, length, rule);
  with_native_type(out.type, [&](auto zero) {
    using T = decltype(zero);
    // Wide integers gain from a target's rounding instruction even one by one.
    constexpr bool wide_integer = std::is_integral_v<T> && sizeof(T) > 2;
    if (!chosen && out.stride == sizeof(T)) {
      store_as<T>(values, nullptr, out.data, Contiguous<T>{}, length, rule);
    } else if (wide_integer || (!chosen && sizeof(T) > 1)) {
      store_as<T>(values, chosen, out.data, out.stride, length, rule);
    } else {
      store_irregular(values, chosen, out, length, rule);
    }
  });
  if (out.swapped) swap_byte_order(out, chosen, length);
}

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
Value mix(Value from, Value to, Value weight) {
  return from + weight * (to - from);
}

template <class Real>
void interpolate(const Real* __restrict values, const int32_t* __restrict levels,
                 const Real* __restrict fractions, Real* __restrict out, int length) {
  for (int i = 0; i < length; ++i) {
    out[i] = mix(values[levels[i]], values[levels[i] + 1], fractions[i]);
  }
}

template <class Real>
void blend(const Real* cell, const int32_t* levels, const Real* fractions, Real* out, int length,
           const Real* right_weights, Real bottom_weight) {
  constexpr int lanes = sizeof(Real) == sizeof(float) ? Vector::quad_lanes : 1;
  for_each_vector<lanes>(length, [&](auto vector, int i) {
    using V = decltype(vector);
    using Reals = decltype(V::load_quads(cell, levels, 0));
    const auto along = read_unaligned<Reals>(fractions + i);
    Reals corners[4];
    for (int k = 0; k < 4; ++k) {
      corners[k] = mix(V::load_quads(cell, levels + i, k), V::load_quads(cell + 4, levels + i, k),
                       V::spread(along, k));
    }
    V::sort_rows(corners);
    const auto down = splat<Reals>(bottom_weight);
    Reals sides[2] = {mix(corners[0], corners[2], down), mix(corners[1], corners[3], down)};
    V::sort_sides(sides);
    write_unaligned(out + i, mix(sides[0], sides[1], read_unaligned<Reals>(right_weights + i)));
  });
}

template <class Real>
constexpr LaneKernels<Real> lane{
    load<Real>,   store<Real>,        all_finite<Real>,      extend<Real>,      bin<Real>,
    locate<Real>, bin_at_knots<Real>, locate_at_knots<Real>, interpolate<Real>, blend<Real>};

}  // namespace

TW_DEFINE_KERNELS(RealKernels, real_kernels){lane<float>, lane<double>};

}  // namespace tonewright::TW_TARGET
