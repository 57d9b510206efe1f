// `Vector`, the primitives of the target being compiled, and the loops that use them. portable.hpp
// says what they mean. For *_kernels.cpp files only, and only those that need it: the intrinsics
// are slow to parse.
#pragma once

#include "simd/portable.hpp"

#if defined(TW_TARGET_AVX512) || defined(TW_TARGET_AVX512BW)
#include "simd/avx512.hpp"
#elif defined(TW_TARGET_AVX2)
#include "simd/avx2.hpp"
#elif defined(TW_TARGET_NEON)
#include "simd/neon.hpp"
#endif

namespace tonewright::core::TW_TARGET {
namespace {

#if defined(TW_TARGET_AVX512) || defined(TW_TARGET_AVX512BW)
using Vector = Avx512;
#elif defined(TW_TARGET_AVX2)
using Vector = Avx2;
#elif defined(TW_TARGET_NEON)
using Vector = Neon;
#else
using Vector = OneLane;
#endif

// A target's overload would hide the one for numbers.
using core::scale_q15;  // NOLINT(misc-unused-using-decls)

// As many as fill a vector.
template <class Real, class V = Vector>
using RealsOf =
    std::conditional_t<sizeof(Real) == sizeof(float), typename V::Floats, typename V::Doubles>;
template <class Real>
inline constexpr int real_lanes = sizeof(RealsOf<Real>) / sizeof(Real);

// The value in every lane.
template <class Values, class Value>
Values splat(Value value) {
  return static_cast<Values>(value - Values{});
}

// Drops fractional bits, rounding half up. The half must not take a word out of range.
template <int bits, class Words>
Words shift_rounding(Words words) {
  if constexpr (sizeof(Words) == sizeof(int16_t)) {
    return static_cast<Words>(words + (1 << (bits - 1))) >> bits;
  } else {
    return scale_q15(words, splat<Words>(int16_t{32768 >> bits}));
  }
}

// Calls step(Vector{}, i) for each whole vector of a run, and step(OneLane{}, i) for the rest.
// `lanes` is that of the group of primitives which the step uses. Steps must not depend on each
// other, so that the compiler may vectorise those of one lane by itself.
template <int lanes, class Index, class Step>
TW_ALWAYS_INLINE void for_each_vector(Index length, Step step) {
  if constexpr (lanes == 1) {
    TW_INDEPENDENT_ITERATIONS
    for (Index i = 0; i < length; ++i) step(OneLane{}, i);
  } else {
    const Index whole = length & -lanes;
    for (int64_t i = 0; i < whole; i += lanes) step(Vector{}, i);
    TW_UNROLL(1)
    for (Index i = whole; i < length; ++i) step(OneLane{}, i);
  }
}

// The same for steps that may be repeated, because they write nothing that they read. The last
// vector overlaps the one before it, which is much faster than single lanes on a short run.
template <int lanes, class Step>
TW_ALWAYS_INLINE void for_each_vector_overlapping(int length, Step step) {
  if constexpr (lanes > 1) {
    for (int64_t i = 0; length >= lanes; i = lesser<int64_t>(i + lanes, length - lanes)) {
      step(Vector{}, i);
      if (i == length - lanes) return;
    }
    length = lesser(length, lanes - 1);
  }
  for_each_vector<1>(length, step);
}

inline int cell_offset(int corner, int level) {
  return Vector::permutes_tables ? corner * 256 + level : level * 4 + corner;
}

}  // namespace
}  // namespace tonewright::core::TW_TARGET
