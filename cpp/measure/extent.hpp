#pragma once

#include <limits>

#include "image/source.hpp"

namespace tonewright {

// Starts empty, with low above high.
struct Extent {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void include(double least, double most) {
    // Adding zero drops the sign of -0, which would depend on the order of the pixels.
    low = std::min(low, least + 0.0);
    high = std::max(high, most + 0.0);
  }
};

// The least and greatest sample of the valid pixels; for luma, over all three channels.
Extent extent(const Source& source);

}  // namespace tonewright
