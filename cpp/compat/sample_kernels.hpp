// Arithmetic on plain samples. The order and precision of every operation is that of OpenCV, Pillow
// or PyTorch on x86-64, so that each sample rounds the same way. `in` and `out` may be the same
// run.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"
#include "simd/pixel_type.hpp"

namespace tonewright::core {

// The least and the greatest sample, apart from NaN. Starting with `are_finite` false saves time.
struct SampleBounds {
  double low, high;
  bool are_finite;
};

// sample * factor + offset, fused, rounded half to even, and saturated. NaN becomes the highest
// integer. The magnitude may be taken only for uint8 results.
struct Scaling {
  double factor, offset;
  bool takes_magnitude, is_in_double;
};

// A sample from `low` to just under `high` is in bin sample * factor + offset, rounded down.
struct EvenBins {
  double low, high, factor, offset;
  int count;
  bool is_in_double;
};

// Four tables, as the bytes of each entry, and the weights that lead from one to the next.
struct TableMix {
  const uint32_t* entries;
  const char* across;  // for each pixel: from byte 0 to byte 1, and from 2 to 3
  double down;         // from the first of those results to the second
  bool is_fused;
};

struct SampleKernels {
  // The types of these two are OpenCV's classic seven: those of 8 and 16 bits, int32 and floats.
  void (*widen_bounds)(const char* in, PixelType type, int length, SampleBounds& bounds);
  void (*scale)(const char* in, PixelType from, const Scaling& how, char* out, PixelType to,
                int length);
  // For uint16 and float32. A sample in no bin gets a spare entry, from `bins.count` on.
  void (*find_bins)(const char* in, PixelType type, const EvenBins& bins, int32_t* out, int length);
  // from + weight * (to - from), saturated and truncated.
  void (*blend)(const uint8_t* from, const uint8_t* to, float weight, uint8_t* out, int length);

  // The rest are for float32 and float64.
  // sample * factor, truncated. False if a sample is not within 0..1.
  bool (*quantize)(const char* in, PixelType type, double factor, uint8_t* out, int length);
  // (sample - low) / span, within 0..1.
  void (*stretch)(const char* in, PixelType type, double low, double span, char* out, int length);
  // The mixed entries, divided by 255.
  void (*mix_tables)(const uint8_t* in, const TableMix& mix, char* out, PixelType type, int length);
};

TW_DECLARE_KERNELS(SampleKernels, sample_kernels)

}  // namespace tonewright::core
