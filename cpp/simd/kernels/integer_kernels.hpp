// The steps that integers of 8 and 16 bits take as they are, without becoming floats.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"
#include "simd/pixel_type.hpp"

namespace tonewright::core {

// base + offset * rise / offsets.most, rounded half up. For a line that falls, the offsets' `flip`
// reverses the order of the samples.
struct IntegerLine {
  Offsets offsets;
  uint16_t base, rise;
};

// `in` and `out` may be the same run.
template <class Integer>
struct TypedIntegerKernels {
  // Widens low..high to include the flipped samples. `valid` may be null.
  void (*extend)(const Integer* in, const uint8_t* valid, int64_t length, Integer flip,
                 Integer& low, Integer& high);
  // 1 where `earlier` is 1 and the sample is not `nodata`. `valid` may be `earlier`.
  void (*keep_data)(const Integer* in, Integer nodata, const uint8_t* earlier, uint8_t* valid,
                    int length);
  void (*replace)(Integer* samples, Integer from, Integer to, int length);
  // Results, and the table's entries, are of `size` bytes: for a line, 1 or 2.
  void (*follow_line)(const char* in, const IntegerLine& line, char* out, int size, int64_t length);
  void (*look_up)(const char* in, Offsets offsets, const char* table, char* out, int size,
                  int64_t length);
};

struct IntegerKernels {
  TypedIntegerKernels<uint8_t> bytes;
  TypedIntegerKernels<uint16_t> words;
};

TW_DECLARE_KERNELS(IntegerKernels, integer_kernels)

template <class Integer>
const TypedIntegerKernels<Integer>& integer_kernels_for() {
  if constexpr (sizeof(Integer) == 1) {
    return integer_kernels().bytes;
  } else {
    return integer_kernels().words;
  }
}

}  // namespace tonewright::core
