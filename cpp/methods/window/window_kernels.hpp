#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {

// Histograms here are padded to a multiple of this many bins.
inline constexpr int window_bin_multiple = 32;
static constexpr int padded_bins(int levels) {
  return (levels + window_bin_multiple - 1) & -window_bin_multiple;
}
// For bins that are padded already: tells the compiler that no scalar tail is needed.
static constexpr int whole_vectors(int bins) { return bins & -window_bin_multiple; }

// Both are odd.
struct Window {
  int rows, columns;
};

// Of bins cut at a whole-number limit: their sum, and how many were cut.
struct ClippedSums {
  int32_t kept, cut;
};

template <class Count>
struct SlidingKernels {
  // Adds one column's histogram to the window's and takes another's away.
  void (*slide)(Count* window, const uint16_t* entering, const uint16_t* leaving, int bins);
  // Both sum over the bins where `chosen` is all ones.
  int32_t (*sum)(const Count* window, const Count* chosen, int bins);
  ClippedSums (*clipped_sums)(const Count* window, const Count* chosen, int bins, Count limit);
};

// Adds to each rank how many of the `window` tones from neighbours[i] on are at most centres[i].
template <class Tone, class Rank>
using RankRow = void (*)(const Tone* neighbours, int window, const Tone* centres, Rank* ranks,
                         int length);

// Planes of rows of width + window.columns - 1 bytes, as in Block. A window holds at most 65535.
struct ByteBlock {
  const uint8_t* tones;
  const uint8_t* valid;
  int planes, height, width;
  Window window;
};

// Sixteen counts.
struct alignas(32) Tier {
  uint16_t counts[16];
};
inline constexpr int tiers_per_column = 17;

struct WindowKernels {
  // Each pixel's rank in its window (planes x height x width), and each window's total. `columns`
  // is zeroed scratch: tiers_per_column for each padded column, and for one more.
  void (*rank_in_tiers)(ByteBlock block, Tier* columns, uint16_t* ranks, uint16_t* totals);
  RankRow<uint8_t, uint8_t> rank_bytes;
  RankRow<float, int32_t> rank_floats;
  RankRow<double, int32_t> rank_doubles;
  SlidingKernels<uint16_t> narrow;
  SlidingKernels<uint32_t> wide;
};

TW_DECLARE_KERNELS(WindowKernels, window_kernels)

}  // namespace tonewright::core
