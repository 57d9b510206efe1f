// The sliding window: each pixel is mapped by the curve of the square around it. The image is
// mirrored about its outermost pixels.
#pragma once

#include <variant>
#include <vector>

#include "apply/pipeline.hpp"
#include "octm/curves.hpp"

namespace tonewright {

inline constexpr int max_window = 1023;
// So that a column's count fits 16 bits.
inline constexpr int max_window_planes = 64;

// By the share of the window at or below the pixel. With no targets, that share of the output
// range; otherwise the first target whose boundary the share does not exceed.
struct RankRule {
  std::vector<double> targets, boundaries;
};

struct ClipRule {
  double clip_limit;
};

using WindowRule = std::variant<RankRule, ClipRule, OctmOptions>;

// Counts all `planes` together and maps each. They must not overlap the destination. The ranks of
// a RankRule are exact whatever the levels.
void map_in_windows(const std::vector<Source>& planes, const Levels& levels, int window,
                    const WindowRule& rule, const Destination& destination);

}  // namespace tonewright
