#pragma once

#include <vector>

#include "core/image/source.hpp"
#include "core/ranges.hpp"

namespace tonewright::core {

// The least and greatest of the valid pixels. The two differ for luma, which has three samples.
struct Extents {
  Range samples = Range::empty(), tones = Range::empty();
};

Extents extents(const std::vector<Source>& planes);
// Just that of the samples, which is quicker.
Range extent(const std::vector<Source>& planes);

}  // namespace tonewright::core
