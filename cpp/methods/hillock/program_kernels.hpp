// The work that refining does on every pixel. program.hpp says what the numbers are.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {
namespace hillock {

inline constexpr int32_t largest_lift = 1 << 24;
// In place of an allowance, where a pixel has no neighbour.
inline constexpr int32_t no_pair = INT32_MIN;

// One pointer for each axis, at the same pixel.
struct Flows {
  const int32_t* along[3];
  int64_t offsets[3];
  int axes;
};

// Each move is taken back toward the anchor, by at most the grip. Both are null for a still.
struct Friction {
  const int32_t *anchors, *grips;
};

}  // namespace hillock

struct ProgramKernels {
  // `per_height` is the lift that makes a height of 1. The rooms, for colours, may be null.
  void (*lifts_to)(const double* lifted, const double* heights, double per_height, int32_t* lifts,
                   int length);
  // For a video: where each lift starts, and how far its pixel has changed.
  void (*recall)(const double* heights, const double* deltas, const float* last_lifts,
                 const float* last_heights, double per_height, int32_t* anchors, int32_t* changes,
                 int32_t* lifts, int length);
  void (*bound)(const double* heights, const double* deltas, const float* rooms, double low,
                double high, double per_height, int32_t* floors, int32_t* ceilings, int length);
  // From the heights and deltas of some pixels and of their neighbours.
  void (*allow)(const double* heights, const double* neighbours, const double* deltas,
                const double* neighbour_deltas, double per_height, int32_t* allowances, int length);
  // The sum of the logarithms of those that are not zero, in 256ths of a bit, and their number.
  void (*sum_logarithms)(const int32_t* allowances, int64_t sums[2], int length);
  // What each pair is worth: `scale` over its allowance. The deltas may be null.
  void (*weigh)(const int32_t* allowances, const float* deltas, int64_t offset, float scale,
                float least_allowance, int32_t* weights, int length);
  // What leaves each pixel, less what arrives.
  void (*sum_flows)(const hillock::Flows& flows, int32_t* sums, int length);
  // The two halves of an iteration.
  void (*move_flows)(const int32_t* leads, int64_t offset, const int32_t* allowances,
                     int32_t* flows, int length);
  void (*move_lifts)(const hillock::Flows& flows, const int32_t* pulls, const int32_t* floors,
                     const int32_t* ceilings, const hillock::Friction& friction, int32_t* lifts,
                     int32_t* leads, int length);
  // Lowers each of `to` as far as its pair with one of `from` demands. `sign` is 1 if that comes
  // first and the lifts are upright; either other way round changes it.
  void (*lower)(const int32_t* from, const int32_t* allowances, int32_t sign, int32_t* to,
                int length);
  void (*headrooms)(const int32_t* allowances, int32_t sign, int32_t* rooms, int length);
  // Marks those of `from` that would lower theirs.
  void (*mark_low)(const int32_t* from, const int32_t* allowances, int32_t sign, const int32_t* to,
                   uint8_t* marks, int length);
};

TW_DECLARE_KERNELS(ProgramKernels, program_kernels)

// How far one lift of a pair may lie above the other.
static inline int32_t headroom(int32_t allowance, int32_t sign) {
  const auto turned = static_cast<int32_t>(uint32_t(allowance) * uint32_t(sign));
  return allowance == hillock::no_pair ? 4 * hillock::largest_lift : turned > 0 ? turned : 0;
}

}  // namespace tonewright::core
