// Mixing results with the samples that they came from.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {

// A sample, cut to in_low..in_high, becomes (sample - from) * slope + to. It then moves `amount` of
// the way to its result, cut to low..high.
struct MixRule {
  double in_low, in_high, from, slope, to, low, high, amount;
  // Whether results in reals are first rounded, as those in integers have been.
  bool rounds;
  // Whether it is at last turned upside down between these two.
  bool inverts;
  double bottom, top;
};

// In place of the results. Integers are rounded half up.
template <class Tone>
using MixKernel = void (*)(const Tone* samples, Tone* results, int length, const MixRule& rule);

struct MixKernels {
  MixKernel<uint8_t> bytes;
  MixKernel<uint16_t> words;
  MixKernel<float> floats;
  MixKernel<double> doubles;
};

TW_DECLARE_KERNELS(MixKernels, mix_kernels)

template <class Tone>
MixKernel<Tone> mix_kernel_for() {
  if constexpr (sizeof(Tone) == 1) return mix_kernels().bytes;
  if constexpr (sizeof(Tone) == 2) return mix_kernels().words;
  if constexpr (sizeof(Tone) == 4) return mix_kernels().floats;
  if constexpr (sizeof(Tone) == 8) return mix_kernels().doubles;
}

}  // namespace tonewright::core
