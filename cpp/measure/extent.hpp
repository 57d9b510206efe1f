#pragma once

#include <vector>

#include "image/ranges.hpp"
#include "image/source.hpp"

namespace tonewright {

// The least and greatest sample of the valid pixels; for luma, over all three channels.
Range extent(const std::vector<Source>& planes);

}  // namespace tonewright
