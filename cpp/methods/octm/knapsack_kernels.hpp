// The passes over all steps that a knapsack is solved with. Every target adds in the same order.
#pragma once

#include "runtime/dispatch.hpp"

namespace tonewright::core {

// Counts are multiples of this. Arrays are padded with zeros.
inline constexpr int knapsack_block = 8;

// The steps on either side of a worth.
struct Split {
  double room_above, least_above, greatest_below;
};

struct Yield {
  double gain = 0, mean = 0;
};

struct KnapsackKernels {
  // Writes gain + price * reach, and returns the greatest, or 0.
  double (*appraise)(const double* gain, const double* reach, int count, double price,
                     double* worth);
  // A step whose worth is the pivot counts as below it.
  Split (*split)(const double* worth, const double* room, int count, double pivot);
  // Of all the room above the threshold, and this fraction of the room at it.
  Yield (*yield)(const double* worth, const double* room, const double* gain, const double* reach,
                 int count, double threshold, double fraction);
};

TW_DECLARE_KERNELS(KnapsackKernels, knapsack_kernels)

}  // namespace tonewright::core
