// The sliding window: each pixel is mapped by the curve of the rectangle around it. The image is
// mirrored about its outermost pixels.
#pragma once

#include <variant>

#include "core/curve.hpp"
#include "core/image/writer.hpp"
#include "core/levels.hpp"
#include "methods/common/tails.hpp"
#include "methods/octm/curves.hpp"
#include "methods/window/window_kernels.hpp"
#include "runtime/memory.hpp"
#include "tonewright/parameters.hpp"

namespace tonewright::core {

inline constexpr int max_window = 1023;

// By the share of the window at or below the pixel. With no targets, that share of the output
// range; otherwise the first target whose boundary the share does not exceed.
struct RankRule {
  List<double> targets, boundaries;
};

struct ClipRule {
  double clip_limit;
};

using WindowRule = std::variant<RankRule, ClipRule, OctmLimits, Warp>;

// What all windows of one group of planes share.
struct Windows {
  Window size;
  WindowRule rule;
  // The ranks of a RankRule are exact whatever these are; it takes only their range.
  Levels levels;
  Range output;
  Chroma chroma{};
  // For the last two rules: whether to solve only some windows and blend their curves; see
  // lattice.hpp.
  bool is_blended = true;
  std::optional<Mix> mix{};
  std::optional<Tails> tails{};
  bool skips_transparent = false;

  Range input() const { return tails ? tails->whole_input : levels.range(); }

  void check(int64_t planes) const;
};

// Counts all `planes` together and maps each. They must not overlap the destination.
void map_in_windows(const List<Source>& planes, const Windows& windows,
                    const Destination& destination);

}  // namespace tonewright::core
