// Looking closer where a survey finds many pixels, so that an outlier merges no tones.
#pragma once

#include "histogram/measure.hpp"

namespace tonewright::core {

// A bin that mixes different values and holds more than this share of the pixels is split.
inline constexpr double crowded_share = 0.002;

// `bins` are those of a survey of the range. Each of a few rounds takes one more pass.
// `quantiles` are as in Needs.
std::vector<Bin> refined(Pixels& pixels, const Subject& subject, std::vector<Bin> bins,
                         const Range& range, const std::optional<Range>& quantiles);

}  // namespace tonewright::core
