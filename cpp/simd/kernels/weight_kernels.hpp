// What a pixel's neighbourhood says about it. Tones are integers here, so that sums are exact and
// do not depend on how an image is divided among threads or chunks.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {

// A row of tones, 0 where `valid` is 0.
struct ToneRow {
  const uint16_t* tones;
  const uint8_t* valid;
};

// For each column or window: how many valid pixels, their sum, and the sum of their squares.
template <class Sum>
struct Moments {
  Sum* count;
  Sum* sum;
  Sum* squares;
};

template <class Sum>
struct VarianceKernels {
  // Moves column sums down a row.
  void (*slide)(ToneRow entering, ToneRow leaving, Moments<Sum> columns, int length);
  // Sums `window` columns from each column on. columns[-1] must be 0.
  void (*box)(const Sum* columns, Sum* boxes, int length, int window);
  void (*gate)(Moments<Sum> boxes, double threshold, uint8_t* passed, int length);
  void (*scaled)(Moments<Sum> boxes, double scale, double most, int32_t* variances, int length);
};

struct WeightKernels {
  void (*widen)(const uint8_t* in, uint16_t* tones, int length);
  // Differences from two pixels back, where both are valid, and which exceed the threshold.
  void (*differences)(ToneRow row, uint16_t threshold, uint16_t* sizes, uint8_t* passed,
                      int length);
  // At most 65536 values.
  uint32_t (*total)(const uint16_t* values, int length);
  // The gradient's size by central differences. An invalid neighbour stands in as the pixel.
  void (*edges)(ToneRow above, ToneRow row, ToneRow below, float scale, int32_t* sizes, int length);
  // Short cuts for 8-bit tones that are all valid. The first returns the differences' total.
  uint32_t (*byte_differences)(const uint8_t* tones, uint8_t threshold, uint8_t* passed,
                               int length);
  void (*slide_bytes)(const uint8_t* entering, const uint8_t* leaving, uint32_t* sum,
                      uint32_t* squares, int length);
  // For windows that all hold `count` tones, fewer than 256.
  void (*gate_full)(const uint32_t* sum, const uint32_t* squares, uint32_t count, double threshold,
                    uint8_t* passed, int length);
  VarianceKernels<uint32_t> narrow;  // enough for 8-bit tones
  VarianceKernels<uint64_t> wide;
};

TW_DECLARE_KERNELS(WeightKernels, weight_kernels)

}  // namespace tonewright::core
