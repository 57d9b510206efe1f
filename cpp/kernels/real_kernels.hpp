// The steps that pixels take in the float and double lanes.
#pragma once

#include <cstdint>

#include "image/pixel_type.hpp"
#include "runtime/dispatch.hpp"

namespace tonewright {

// A tone lies (tone - low) * scale steps above level 0, and at most `top`.
template <class Real>
struct EvenLevels {
  Real low, scale, top;
};

// Uneven levels. `at` ends with an extra, infinite one. A tone lies in cell (tone - low) * scale of
// `guide`, which has the first knot in or after each cell, so that most searches take one step.
struct Knots {
  const double* at;
  const int32_t* guide;
  double low, high, scale;
  int32_t last;
};

// Values saturate at low and high, are rounded half up for an integer type, and give way to
// `substitute` where they would be stored as `nodata`.
struct StoreRule {
  double low, high;
  bool has_nodata;
  double nodata, substitute;
};

template <class Real>
struct LaneKernels {
  void (*load)(const Samples& in, Real* tones, int length);
  // Skips the samples where `chosen`, if given, is 0.
  void (*store)(const Real* values, const uint8_t* chosen, const Samples& out, int length,
                const StoreRule& rule);
  bool (*all_finite)(const Real* tones, int length);
  // Widens low..high to include the tones.
  void (*extend)(const Real* tones, int length, Real& low, Real& high);
  void (*bin)(const Real* tones, int32_t* levels, int length, EvenLevels<Real> even, Real slack);
  void (*locate)(const Real* tones, int32_t* levels, Real* fractions, int length,
                 EvenLevels<Real> even, Real high);
  void (*bin_at_knots)(const Real* tones, int32_t* levels, int length, Knots knots);
  void (*locate_at_knots)(const Real* tones, int32_t* levels, Real* fractions, int length,
                          Knots knots);
  // `values` repeats its last entry once.
  void (*interpolate)(const Real* values, const int32_t* levels, const Real* fractions, Real* out,
                      int length);
  // `cell` has four values a level (top left, top right, bottom left, bottom right), and repeats
  // its last four once.
  void (*blend)(const Real* cell, const int32_t* levels, const Real* fractions, Real* out,
                int length, const Real* right_weights, Real bottom_weight);
};

struct RealKernels {
  LaneKernels<float> floats;
  LaneKernels<double> doubles;
};

TW_DECLARE_KERNELS(RealKernels, real_kernels)

template <class Real>
const LaneKernels<Real>& kernels_for() {
  if constexpr (sizeof(Real) == sizeof(float)) {
    return real_kernels().floats;
  } else {
    return real_kernels().doubles;
  }
}

}  // namespace tonewright
