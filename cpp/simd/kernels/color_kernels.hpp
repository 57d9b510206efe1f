// Luma (a weighted sum of the values as stored), and moving a colour to a new luma.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"
#include "simd/kernels/ahead.hpp"

namespace tonewright::core {

// Green has the rest. Each is below a half, and a whole number of ten thousandths.
struct LumaWeights {
  double red = 0.299, blue = 0.114;
};

// Green plus weighted differences, so that a grey pixel is exactly its own luma. It is static so
// that each target has its own.
template <class Real, class Reals>
static inline Reals luma_of(Reals red, Reals green, Reals blue, LumaWeights weights) {
  return green + (Real(weights.red) * (red - green) + Real(weights.blue) * (blue - green));
}

// The e below, as a fraction of the output and of the picture's span, and a cap on the factor.
inline constexpr double noise_floor = 1.0 / 128;
inline constexpr double max_chroma_gain = 32;

// A pixel keeps its hue: its offset from grey is only scaled. In output units, the factor is
//     saturation * (new luma - low + e) / (old luma - black + e),
// or as much of that as stays within low..high. The small e keeps the noise of near-black pixels
// from turning into vivid colour.
struct Recoloring {
  double in_low, in_high, low, high;
  double scale;  // from input to output units
  double black;  // in input units
  double saturation;
  double span;  // of the picture, in input units: e and the cap are measured by it
  LumaWeights weights;
  // Whether the input is of integers, whose luma is rounded; and certain to lie within its range.
  bool is_integer, is_inside;
  // For linear light, in reals, there is another rule: the channels get the proportions of their
  // square roots, as on a display. What does not fit is first darkened a little, and then paled.
  bool is_linear = false;
  // Recolouring takes long enough to have the next input and output fetched meanwhile.
  Ahead in{}, out{};
};

template <class Tone>
struct TypedColorKernels {
  // Rounded if it is to be `whole`. True only if every sample is finite.
  bool (*luma)(const Tone* const rgb[3], Tone* tones, int length, LumaWeights weights, bool whole);
  // `before` is what luma gave, and `after` what it is to become. Results lie within low..high.
  // Bytes are only for 0..255 on both sides.
  void (*recolor)(const Tone* const rgb[3], const Tone* before, const Tone* after,
                  Tone* const out[3], int length, const Recoloring& how);
};

struct ColorKernels {
  TypedColorKernels<uint8_t> bytes;
  // Unsigned, and with the very results of floats.
  TypedColorKernels<uint16_t> words;
  TypedColorKernels<float> floats;
  TypedColorKernels<double> doubles;
};

TW_DECLARE_KERNELS(ColorKernels, color_kernels)

template <class Tone>
const TypedColorKernels<Tone>& color_kernels_for() {
  const ColorKernels& all = color_kernels();
  if constexpr (sizeof(Tone) == 1) return all.bytes;
  if constexpr (sizeof(Tone) == 2) return all.words;
  if constexpr (sizeof(Tone) == 4) return all.floats;
  if constexpr (sizeof(Tone) == 8) return all.doubles;
}

}  // namespace tonewright::core
