#include "methods/window/slope_kernels.hpp"

#include <cstring>

#include "methods/window/window_kernels.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

template <class Int>
Int mask(bool chosen) {
  return -Int{chosen};
}

struct Bits {
  Marks of[32];
  constexpr Bits() : of() {
    for (int k = 0; k < 32; ++k) of[k] = Marks{1} << k;
  }
};
constexpr Bits bit;

template <class Chosen>
void mark(int size, Marks* __restrict marks, Chosen chosen) {
  for (int64_t first = 0; first < size; first += 32) {
    Marks word = 0;
    for (int k = 0; k < 32; ++k) word |= bit.of[k] & mask<Marks>(chosen(first + k));
    *marks++ = word;
  }
}

template <class Int>
Int load(const WindowSteps<Int>& steps, const typename SlopePasses<Int>::Count* histogram,
         Marks* marks) {
  Int* __restrict const count = steps.count, * __restrict const reach = steps.reach;
  const int size = whole_vectors(steps.size);
  for (int j = 0; j < size; ++j) count[j - 1] = histogram[j];
  count[-1] = 1;
  Int above = 0, sum = 0;
  for (int end = size; end > 0; end -= 8) {
    for (int k = 1; k <= 8; ++k) reach[end - k] = above += count[end - k];
  }
  mark(size, marks, [&](int64_t j) { return (count[j - 1] | count[j]) != 0; });
  for (int j = 0; j < size; ++j) sum += reach[j];
  return sum;
}

template <class Int>
void appraise(const WindowSteps<Int>& steps, Int per_count, Int per_reach) {
  const Int *const count = steps.count, *const reach = steps.reach;
  Int* __restrict const worth = steps.worth;
  for (int j = 0, size = whole_vectors(steps.size); j < size; ++j) {
    worth[j] = per_count * count[j] + per_reach * reach[j];
  }
}

template <class Int>
StepSums<Int> step_sums(const WindowSteps<Int>& steps, Int threshold, int level) {
  Int above = 0, held = 0;
  for (int j = 0; j < padded_bins(level); ++j) {
    const Int is_above = mask<Int>(steps.worth[j] > threshold), counts = mask<Int>(j < level);
    above -= is_above & counts;
    held -= ~is_above & mask<Int>(steps.count[j] >= steps.common) & counts;
  }
  return {above, held};
}

template <class Int>
StepSplit<Int> split(const WindowSteps<Int>& steps, Int pivot) {
  constexpr Int highest = sizeof(Int) == 4 ? INT32_MAX : INT64_MAX;
  Int above = 0, held = 0, least = highest, greatest = 0;
  for (int j = 0; j < whole_vectors(steps.size); ++j) {
    const Int worth = steps.worth[j], is_above = mask<Int>(worth > pivot);
    above -= is_above;
    held -= ~is_above & mask<Int>(steps.count[j] >= steps.common);
    const Int high = (worth | ~is_above) & highest, low = worth & ~is_above;
    least = high < least ? high : least;
    greatest = low > greatest ? low : greatest;
  }
  return {{above, held}, least, greatest};
}

template <class Int>
StepTally<Int> tally(const WindowSteps<Int>& steps, Int threshold, Marks* marks) {
  const Int *const count = steps.count, *const reach = steps.reach, *const worth = steps.worth;
  const Int common = steps.common;
  const int size = whole_vectors(steps.size);
  Int above[3] = {}, held[3] = {};
  for (int j = 0; j < size; ++j) {
    const Int is_above = mask<Int>(worth[j] > threshold);
    const Int is_held = ~is_above & mask<Int>(count[j] >= common);
    above[0] -= is_above;
    above[1] += is_above & count[j];
    above[2] += is_above & reach[j];
    held[0] -= is_held;
    held[1] += is_held & count[j];
    held[2] += is_held & reach[j];
  }
  mark(size, marks, [&](int64_t j) { return worth[j] == threshold; });
  return {{above[0], held[0]}, {above[1], held[1]}, {above[2], held[2]}};
}

template <class Int>
void mark_next(const WindowSteps<Int>& steps, int pivot, float direction, float lag,
               int32_t* __restrict haste, Marks* marks) {
  const Int *const count = steps.count, *const reach = steps.reach, *const worth = steps.worth;
  const Int own_count = count[pivot], own_reach = reach[pivot], own_worth = worth[pivot];
  const int size = whole_vectors(steps.size);
  // The bits of positive floats are in the same order as they are.
  int32_t most = 0;
  for (int j = 0; j < size; ++j) {
    const float closing =
        static_cast<float>(reach[j] - own_reach) - lag * static_cast<float>(count[j] - own_count);
    const Int behind = own_worth - worth[j];
    const float rate = direction * closing / static_cast<float>(behind | Int{behind == 0});
    int32_t bits = 0;
    std::memcpy(&bits, &rate, sizeof bits);
    // One step stands for a run of empty levels.
    haste[j] = bits &= mask<int32_t>(behind != 0) & mask<int32_t>((count[j - 1] | count[j]) != 0);
    most = bits > most ? bits : most;
  }
  constexpr int32_t rounding = 16;
  const int32_t enough = most > rounding ? most - rounding : 0;
  mark(size, marks, [&](int64_t j) { return haste[j] > enough; });
}

template <class Int>
constexpr SlopePasses<Int> passes{load<Int>,  appraise<Int>, step_sums<Int>,
                                  split<Int>, tally<Int>,    mark_next<Int>};

}  // namespace

TW_DEFINE_KERNELS(SlopeKernels, slope_kernels){passes<int32_t>, passes<int64_t>};

}  // namespace tonewright::core::TW_TARGET
