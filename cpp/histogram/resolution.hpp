// How many levels a method gets, and where.
//
// Deep data is measured at full depth, as the histogram called `fine` here, but is often designed
// on fewer levels. The curve is then interpolated.
#pragma once

#include "core/histogram.hpp"

namespace tonewright::core {

// What a method must know of the pixels.
enum class Basis {
  density,  // how dense they are along even levels
  rank,     // only their order
  ends,     // only the least and the greatest; tiles are measured as for rank
  fixed,    // nothing but their range
  light,    // how dense they are along stops of linear light
};

// About as many steps as 8 bits have, so that a share per level means the same at every depth.
inline constexpr int density_steps = 255;

// The levels of a density of bytes in this range, if they do not depend on the pixels.
std::optional<Levels> byte_levels(const InputRange& input_range, const Range& range);

// The histogram to design a single curve on.
Histogram for_design(Histogram whole, Basis basis);
// Integers at just the values that occur and those beside them, where rounding may take a luma.
Histogram around_its_tones(const Histogram& fine);

// Whether these tones are so many and so close that no others could change a density's levels.
// Floats must be counted in the bins of a coarse histogram.
bool settles_density(const Histogram& some);

// The levels at which to count again: for tiles or a statistic, and for the channels behind luma.
Levels tile_levels(const Histogram& fine, Basis basis, bool counts_samples);
Levels sample_levels(const Histogram& fine);

}  // namespace tonewright::core
