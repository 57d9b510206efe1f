// The frame of a scan, its sprocket holes, or a mount: nearly black or white, narrow in its tones,
// and cut off from those of the picture by a gap.
#pragma once

#include "methods/automatic/summary.hpp"

namespace tonewright::core::automatic {

// At one end of the tones.
struct Border {
  // From 0 to 1.
  double likelihood = 0;
  // The share of the pixels that it has, with its blurred edge.
  double share = 0;
};

// The blurred edge of a border, or the holes and lettering in a black one, are within this share.
inline constexpr double border_margin = 0.012;

// The black one and the white one. `framing` is as for `summarize`.
std::array<Border, 2> borders_of(const Summary::Parts& parts, std::optional<double> framing);

}  // namespace tonewright::core::automatic
