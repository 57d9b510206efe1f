// The loops of the local methods. All tones are fractions of the range.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"
#include "simd/kernels/color_kernels.hpp"

namespace tonewright::core {

inline constexpr int local_run = 512;

// A run of pixels, as red, green and blue. A grey one has three equal planes.
struct alignas(64) Colors {
  float planes[3][local_run];
  LumaWeights weights;
};

// For each pixel, a straight line in its own luma. That is how a guided filter follows edges that
// are finer than the cells in which it was fitted.
struct LineRun {
  const float *slopes, *heights;
};

// A function from 0..1 is a table of so many straight pieces, and a spare entry.
inline constexpr int table_pieces = 1024;

// Each channel becomes its gain times itself, plus so much of the luma, plus its offset.
struct Balance {
  float gains[3], lumas[3], offsets[3];
};

struct InkLevels {
  float black, white;
  // A pixel starts to keep its colour when its channels differ by this, and keeps all at the
  // second.
  float tinted, colored;
};

enum class Combining { sum, least, greatest };

// How painted fractions join the input on their way out. The input is carried over on the straight
// line between the ranges, and then moves `amount` of the way.
template <class Real>
struct Mixing {
  Real in_low, in_high, low, high, amount;
};

template <class Real>
struct FractionKernels {
  // Saturates, and NaN becomes 0.
  void (*to_fractions)(const Real* samples, Real low, Real span, float* fractions, int length);
  // Infinite samples go to the ends. `out` may be `samples`.
  void (*from_fractions)(const float* fractions, const Real* samples, const Mixing<Real>& mixing,
                         Real* out, int length);
};

struct LocalKernels {
  FractionKernels<float> floats;
  FractionKernels<double> doubles;

  // out = the rows, combined in order. `out` is none of them.
  void (*combine)(const float* const* rows, int count, Combining how, float* out, int64_t length);
  void (*interpolate)(const float* from, const float* to, float part, float* out, int length);
  // Each result lies its part of the way from the value at its place to the next.
  void (*read_between)(const float* values, const int32_t* places, const float* parts, float* out,
                       int length);
  // Adds red, green, blue, the square of luma and 1 to the sums, for each valid pixel.
  void (*add_moments)(const Colors& run, const uint8_t* valid, float (*sums)[local_run],
                      int length);
  // The sum of each `cell` values; divided by its weight, if those are given, or 0 for no weight.
  void (*add_cells)(const float* values, int cell, const float* weights, float* out, int count);
  void (*luma)(const Colors& run, float* lumas, int length);

  // Goes `amount` of the way to the luma, and red and blue less luma, that the lines give.
  void (*denoise)(Colors& run, const LineRun lines[3], float amount, int length);
  void (*balance)(Colors& run, const Balance& balance, int length);
  // The line gives how much of a pixel is the haze's own light, up to the share `most` of its luma.
  void (*dehaze)(Colors& run, const LineRun& haze, float airlight, float most, int length);
  // The line gives the root of the surroundings' luma from the root of the pixel's.
  void (*surroundings)(const float* lumas, const LineRun& line, float* roots, int length);
  void (*look_up)(const float* table, const float* tones, float* out, int length);
  // Multiplies tones, but a gain above 1 fades out toward white.
  void (*expose)(float* tones, const float* gains, int length);

  void (*divide)(Colors& run, const float* const paper[3], int length);
  // Pixels keep their tone and colour where `pictures` is 1.
  void (*ink)(Colors& run, const float* pictures, const InkLevels& levels, int length);

  template <class Real>
  const FractionKernels<Real>& of() const {
    if constexpr (sizeof(Real) == sizeof(float)) {
      return floats;
    } else {
      return doubles;
    }
  }
};

TW_DECLARE_KERNELS(LocalKernels, local_kernels)

}  // namespace tonewright::core
