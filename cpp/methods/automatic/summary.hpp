// The few numbers about a histogram from which the automatic curve is chosen. None of them jumps
// when the histogram changes a little.
#pragma once

#include <array>

#include "core/histogram.hpp"

namespace tonewright::core::automatic {

// From 0 at `start` to 1 at `end`, which may be the lesser.
inline double ramp(double value, double start, double end) {
  return std::clamp((value - start) / (end - start), 0.0, 1.0);
}
inline double mix(double from, double to, double part) { return from + part * (to - from); }

// Tones run from 0 for black to 1 for white.
struct Summary {
  static constexpr int part_count = 100;
  using Parts = std::array<double, part_count>;

  // The mean tones of the darkest hundredth of the pixels, the next hundredth, and so on. Unlike
  // percentiles, they do not jump at a gap in the histogram.
  Parts parts;
  // The same as they were before tones were rounded, on any scale.
  Parts shape;
  // The darkest and brightest tones, but for a few pixels that may be noise.
  Range ends;
  // The same for the channels. A vivid colour has a middling luma, but does use the range.
  Range channel_ends;
  // The least distance between two tones that occur.
  double gap;
  // The share of the pixels that is described. Spikes, such as padding and flat fills, are not.
  double kept;

  // The tone below which this share of the pixels lies.
  double at(double share) const;
  // The gap, or one 8-bit level if that is less.
  double step() const { return std::min(gap, 1.0 / 255); }
  // The same image, if what was 0..1 is this part of a wider range.
  Summary within(const Range& part) const;
};

// Of the whole image, even if it was counted in tiles. It must have some pixels.
Summary summarize(const Histogram& histogram);

}  // namespace tonewright::core::automatic
