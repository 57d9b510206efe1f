// The frame of a scan, its sprocket holes, or a mount: nearly black or white, narrow in its tones,
// and cut off from those of the picture by a gap.
#pragma once

#include "methods/automatic/summary.hpp"

namespace tonewright::core::automatic {

// At one end of the tones.
struct Border {
  // From 0 to 1.
  double likelihood = 0;
  // How much each part belongs to it, if it is one.
  Summary::Parts shares{};
};

// The black one and the white one.
std::array<Border, 2> borders_of(const Summary::Parts& parts);

}  // namespace tonewright::core::automatic
