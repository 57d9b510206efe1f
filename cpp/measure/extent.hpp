#pragma once

#include <limits>

#include "image/source.hpp"

namespace tonewright {

// Starts empty, with low above high.
struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
};

// The least and greatest sample of the valid pixels; for luma, over all three channels.
Extent extent(const Source& source);

}  // namespace tonewright
