#include "window/window_kernels.hpp"

#include "kernels/arithmetic.hpp"

namespace tonewright::TW_TARGET {
namespace {

template <int count, class Tone, class Rank>
void rank_some(const Tone* neighbours, const Tone* centres, Rank* __restrict ranks, int length) {
  for (int i = 0; i < length; ++i) {
    Rank rank = ranks[i];
    for (int k = 0; k < count; ++k) rank += neighbours[i + k] <= centres[i];
    ranks[i] = rank;
  }
}

// A few neighbours at a time, so that the ranks are loaded and stored less often.
template <class Tone, class Rank>
void rank_row(const Tone* neighbours, int window, const Tone* centres, Rank* ranks, int length) {
  int k = 0;
  for (; k + 7 <= window; k += 7) rank_some<7>(neighbours + k, centres, ranks, length);
  for (; k + 3 <= window; k += 3) rank_some<3>(neighbours + k, centres, ranks, length);
  for (; k < window; ++k) rank_some<1>(neighbours + k, centres, ranks, length);
}

// Tells the compiler that no scalar tail is needed.
int whole_vectors(int bins) { return bins & -window_bin_multiple; }

template <class Count>
void slide(Count* __restrict window, const uint16_t* entering, const uint16_t* leaving, int bins) {
  for (int k = 0; k < whole_vectors(bins); ++k) window[k] += entering[k] - leaving[k];
}

template <class Count>
int32_t sum(const Count* window, const Count* chosen, int bins) {
  Count total = 0;
  for (int k = 0; k < whole_vectors(bins); ++k) total += window[k] & chosen[k];
  return static_cast<int32_t>(total);
}

template <class Count>
ClippedSums clipped_sums(const Count* window, const Count* chosen, int bins, Count limit) {
  Count kept = 0, cut = 0;
  for (int k = 0; k < whole_vectors(bins); ++k) {
    const Count height = window[k] & chosen[k];
    kept += lesser(height, limit);
    cut += height > limit;
  }
  return {static_cast<int32_t>(kept), static_cast<int32_t>(cut)};
}

template <class Count>
constexpr SlidingKernels<Count> sliding{slide<Count>, sum<Count>, clipped_sums<Count>};

}  // namespace

TW_DEFINE_KERNELS(WindowKernels, window_kernels){
    rank_row<uint8_t, uint8_t>, rank_row<float, int32_t>, rank_row<double, int32_t>,
    sliding<uint16_t>, sliding<uint32_t>};

}  // namespace tonewright::TW_TARGET
