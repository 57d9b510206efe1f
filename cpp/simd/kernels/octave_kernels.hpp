// Levels at zero and then at four even steps in each octave. A float's bits say where it lies.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {

struct Octaves {
  static constexpr int steps = 4;
  // The first level above zero, which is a power of two, and the last.
  float first, last;
};

// As Levels::bin and Levels::locate.
struct OctaveKernels {
  void (*bin)(const float* tones, int32_t* levels, int length, Octaves octaves);
  void (*locate)(const float* tones, int32_t* levels, float* fractions, int length,
                 Octaves octaves);
};

TW_DECLARE_KERNELS(OctaveKernels, octave_kernels)

}  // namespace tonewright::core
