// The passes over a window's steps that its optimal curve is found with; see optimal_curve.hpp.
#pragma once

#include <cstdint>
#include <type_traits>

#include "runtime/dispatch.hpp"

namespace tonewright::core {

// For each step: the pixels at the level that it leads to, those at or above it, and its worth.
template <class Int>
struct WindowSteps {
  // A multiple of window_bin_multiple. The last step, at least, is empty padding.
  int size;
  // The least count that has a lower bound. `count[-1]` is not 0.
  Int common;
  Int *count, *reach, *worth;
};

// Of the steps before some level: how many are above a worth, and how many others are common.
template <class Int>
struct StepSums {
  Int above, held;
};

template <class Int>
struct StepSplit {
  StepSums<Int> step_sums;
  // Not below 0.
  Int least_above, greatest_below;
};

// The same, with the sums of their counts and reaches.
template <class Int>
struct StepTally {
  StepSums<Int> step_sums, count, reach;
};

// A bit for each of 32 steps.
using Marks = uint32_t;

template <class Int>
struct SlopePasses {
  using Count = std::conditional_t<sizeof(Int) == 4, uint16_t, uint32_t>;
  // Fills in the steps of a histogram, marks all but those that go on a run of empty levels, and
  // returns the sum of the reaches.
  Int (*load)(const WindowSteps<Int>& steps, const Count* histogram, Marks* marks);
  void (*appraise)(const WindowSteps<Int>& steps, Int per_count, Int per_reach);
  StepSums<Int> (*step_sums)(const WindowSteps<Int>& steps, Int threshold, int level);
  StepSplit<Int> (*split)(const WindowSteps<Int>& steps, Int pivot);
  // Also marks the steps at the threshold.
  StepTally<Int> (*tally)(const WindowSteps<Int>& steps, Int threshold, Marks* marks);
  // Marks the steps that may be the first to tie with `pivot` as the price moves in a direction, 1
  // or -1. `haste` is scratch.
  void (*mark_next)(const WindowSteps<Int>& steps, int pivot, float direction, float lag,
                    int32_t* haste, Marks* marks);
};

struct SlopeKernels {
  SlopePasses<int32_t> narrow;
  SlopePasses<int64_t> wide;
};

TW_DECLARE_KERNELS(SlopeKernels, slope_kernels)

}  // namespace tonewright::core
