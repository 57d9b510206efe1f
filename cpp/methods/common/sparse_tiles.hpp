// Tiles that a mask has left with few pixels or none.
#pragma once

#include "core/histogram.hpp"

namespace tonewright::core {

// Lets sparse tiles borrow the distribution around them. A curve designed on a handful of pixels
// would be blended into its neighbours, and show as a halo along the mask's edge. Without the
// image's `shape`, only empty tiles are known to be sparse. Some tile must have pixels.
void top_up(Histogram& histogram, const std::optional<Index3>& shape);

}  // namespace tonewright::core
