// The inner loops of OpenCV's and scikit-image's CLAHE. The order and precision of every
// floating-point operation is the original's, so that each pixel rounds the same way.
#pragma once

#include <cstdint>

#include "simd/kernels/byte_kernels.hpp"

namespace tonewright::core {

// How many entries past the end of a row blend_bytes may read from `left` and `right`.
inline constexpr int weight_padding = 64;

// The share of each side's tables: an array along the row, and one number for the row itself.
struct BlendWeights {
  const float* left;
  const float* right;
  float top, bottom;
};

// A pixel's entry in a table is (pixel >> shift) - first.
struct Binning {
  int shift = 0;
  int first = 0;
};

// Entry i of a table is (start + the sum of counts[0..i] + (i + 1) * bonus) * scale, rounded.
struct Cumulation {
  uint32_t start, bonus;
  float scale;
};

// Two neighbouring tables, with their weights along a run and a factor common to all of them.
struct TablePair {
  const uint16_t* entries;  // left and right in turn
  const double* left;
  const double* right;
  double factor;
};

struct CompatKernels {
  // Cuts the counts at the limit, and returns how much that took off.
  uint32_t (*cut)(uint32_t* counts, int length, uint32_t limit);
  void (*cumulate_bytes)(const uint32_t* counts, int length, Cumulation how, uint8_t* table);
  void (*cumulate_words)(const uint32_t* counts, int length, Cumulation how, uint16_t* table);
  // Blends a whole row, in which cell k starts at edges[k]. `in` and `out` must not overlap.
  void (*blend_bytes)(const ByteCell* cells, const int64_t* edges, int64_t cell_count,
                      const uint8_t* in, uint8_t* out, BlendWeights weights);
  // Blends a run within one cell. Corners: top left, top right, bottom left, bottom right.
  void (*blend_words)(const uint16_t* const corners[4], Binning binning, const uint16_t* in,
                      uint16_t* out, int64_t length, BlendWeights weights);
  // Adds the weighted entries of both tables to the sums.
  void (*add_pair_bytes)(TablePair pair, const uint8_t* in, float* sums, int64_t length);
  void (*add_pair_words)(TablePair pair, const uint16_t* in, float* sums, int64_t length);
};

TW_DECLARE_KERNELS(CompatKernels, compat_kernels)

}  // namespace tonewright::core
