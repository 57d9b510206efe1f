// Luma (Rec. 601 weights on the values as stored), and moving a colour to a new luma.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright {

inline constexpr double red_weight = 0.299;
inline constexpr double blue_weight = 0.114;
// The e below, as a fraction of the range, and a cap on the factor.
inline constexpr double noise_floor = 1.0 / 128;
inline constexpr double max_chroma_gain = 32;

// A pixel keeps its hue: its offset from grey is only scaled. The factor is
//     saturation * (new luma - low + e) / (old luma - black + e),
// or as much of that as stays within low..high. The small e keeps the noise of near-black pixels
// from turning into vivid colour. All values are in output units, except in_low and in_high.
struct Recolouring {
  double in_low, in_high, low, high, black, saturation;
};

template <class Real>
struct LaneColourKernels {
  // True only if every sample is finite.
  bool (*luma)(const Real* const rgb[3], Real* tones, int length);
  // Of integers, and rounded to one.
  void (*whole_luma)(const Real* const rgb[3], Real* tones, int length);
  // `before` is what luma gave, and `after` what it is to become.
  void (*recolour)(const Real* const rgb[3], const Real* before, const Real* after,
                   Real* const out[3], int length, const Recolouring& how);
};

struct ColourKernels {
  void (*byte_luma)(const uint8_t* const rgb[3], uint8_t* tones, int length);
  // For 0..255 on both sides.
  void (*byte_recolour)(const uint8_t* const rgb[3], const uint8_t* before, const uint8_t* after,
                        uint8_t* const out[3], int length, const Recolouring& how);
  LaneColourKernels<float> floats;
  LaneColourKernels<double> doubles;
};

TW_DECLARE_KERNELS(ColourKernels, colour_kernels)

template <class Real>
const LaneColourKernels<Real>& colour_kernels_for() {
  if constexpr (sizeof(Real) == sizeof(float)) {
    return colour_kernels().floats;
  } else {
    return colour_kernels().doubles;
  }
}

}  // namespace tonewright
