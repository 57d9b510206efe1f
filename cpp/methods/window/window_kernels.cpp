#include "methods/window/window_kernels.hpp"

#include <cstring>

#include "simd/kernels/arithmetic.hpp"
#include "simd/lanes.hpp"

namespace tonewright::core::TW_TARGET {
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

using SixteenWords = Lanes<uint16_t, 16>;

// Sixteen zeros and then ones, and the reverse: a step anywhere is one unaligned load.
struct Steps {
  uint16_t up[32], down[32];
  constexpr Steps() : up(), down() {
    for (int k = 0; k < 32; ++k) up[k] = k >= 16, down[k] = k < 16;
  }
};
constexpr Steps steps;

// Perreault and Hébert's two tiers, with cumulative counts. The coarse tier counts the tones in or
// below each group of 16; a group's fine tier counts its tones above each one. A fine tier is slid
// along only when a pixel needs it.
template <bool one_plane>
void rank_planes_in_tiers(ByteBlock block, Tier* columns, uint16_t* __restrict ranks,
                          uint16_t* __restrict totals) {
  if (one_plane) block.planes = 1;
  const int window = block.window.columns, rows = block.window.rows;
  const int64_t stride = block.width + window - 1, padded_height = block.height + rows - 1;
  // Column -1 stays empty, to be dropped at the start of a row.
  const auto tier = [&](int group) {
    return reinterpret_cast<SixteenWords*>(columns) + group * (stride + 1) + 1;
  };
  SixteenWords* const coarse = tier(16);
  const auto change_row = [&](int64_t y, auto change) {
    for (int plane = 0; plane < block.planes; ++plane) {
      const int64_t row = (plane * padded_height + y) * stride;
      for (int64_t x = 0; x < stride; ++x) {
        if (!block.valid[row + x]) continue;
        const int tone = block.tones[row + x];
        SixteenWords at_or_below, above;
        std::memcpy(&at_or_below, steps.up + 16 - tone / 16, sizeof(SixteenWords));
        std::memcpy(&above, steps.down + 16 - tone % 16, sizeof(SixteenWords));
        change(coarse[x], at_or_below);
        change(tier(tone / 16)[x], above);
      }
    }
  };
  const auto add = [](SixteenWords& counts, const SixteenWords& step) { counts += step; };
  for (int y = 0; y < rows - 1; ++y) change_row(y, add);
  for (int64_t y = 0; y < block.height; ++y) {
    change_row(y + rows - 1, add);
    SixteenWords running{};
    for (int x = 0; x < window - 1; ++x) running += coarse[x];
    Tier held[tiers_per_column];
    int held_at[16];
    for (int& at : held_at) at = -window;
    for (int x = 0; x < block.width; ++x) {
      running += coarse[x + window - 1] - coarse[x - 1];
      std::memcpy(held[16].counts, &running, sizeof running);
      totals[y * block.width + x] = held[16].counts[15];
      for (int64_t plane = 0; plane < block.planes; ++plane) {
        const int tone =
            block.tones[(plane * padded_height + y + rows / 2) * stride + x + window / 2];
        const int group = tone / 16;
        const SixteenWords* const fine = tier(group);
        SixteenWords counts{};
        if (3 * (x - held_at[group]) > window) {
          counts = fine[x];
          TW_UNROLL(4)
          for (int k = x + 1; k < x + window; k += 2) counts += fine[k] + fine[k + 1];
        } else {
          std::memcpy(&counts, held[group].counts, sizeof counts);
          for (int k = held_at[group]; k < x; ++k) counts += fine[k + window] - fine[k];
        }
        std::memcpy(held[group].counts, &counts, sizeof counts);
        held_at[group] = x;
        ranks[(plane * block.height + y) * block.width + x] =
            held[16].counts[group] - held[group].counts[tone % 16];
      }
    }
    change_row(y, [](SixteenWords& counts, const SixteenWords& step) { counts -= step; });
  }
}

void rank_in_tiers(ByteBlock block, Tier* columns, uint16_t* ranks, uint16_t* totals) {
  (block.planes == 1 ? rank_planes_in_tiers<true> : rank_planes_in_tiers<false>)(block, columns,
                                                                                 ranks, totals);
}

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

TW_DEFINE_KERNELS(WindowKernels, window_kernels){rank_in_tiers,
                                                 rank_row<uint8_t, uint8_t>,
                                                 rank_row<float, int32_t>,
                                                 rank_row<double, int32_t>,
                                                 sliding<uint16_t>,
                                                 sliding<uint32_t>};

}  // namespace tonewright::core::TW_TARGET
