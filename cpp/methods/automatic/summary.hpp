// The few numbers about a histogram from which the automatic curve is chosen. None of them jumps
// when the histogram changes a little.
#pragma once

#include <array>
#include <numeric>

#include "core/histogram.hpp"

namespace tonewright::core::automatic {

// From 0 at `start` to 1 at `end`, which may be the lesser.
inline double ramp(double value, double start, double end) {
  return std::clamp((value - start) / (end - start), 0.0, 1.0);
}
inline double ramp(double value, const Range& ends) { return ramp(value, ends.low, ends.high); }
inline double mix(double from, double to, double part) { return from + part * (to - from); }

// Tones run from 0 for black to 1 for white.
struct Summary {
  static constexpr int part_count = 100;
  using Parts = std::array<double, part_count>;

  // The mean tones of the darkest hundredth of the pixels, the next hundredth, and so on. Unlike
  // percentiles, they do not jump at a gap in the histogram.
  Parts parts;
  // The same as they were before tones were rounded.
  Parts shape;
  // The darkest and brightest tones, but for a few pixels that may be noise.
  Range ends;
  // The same for the channels. A vivid colour has a middling luma, but does use the range.
  Range channel_ends;
  // The least distance between two tones that occur.
  double gap;
  // The share of the pixels that is described. Spikes, such as padding and flat fills, are not.
  double kept;

  // The mean of the brightest third, by a weight that grows toward the top; and that top. Spikes
  // count in these, since clipping makes one.
  double highlights, top;
  // The mean of the darkest twentieth; and of the brightest hundredth, in any channel.
  double darkest, brightest;
  // How far a channel typically is from its pixel's luma.
  double chroma;

  // The tone below which this share of the pixels lies.
  double at(double share) const;
  // From 0 to 1. A dark picture with strong colours was meant to be dark.
  double colorfulness() const;
  // The gap, or one 8-bit level if that is less.
  double step() const { return std::min(gap, 1.0 / 255); }
  // The same image, if what was 0..1 is this part of a wider range.
  Summary within(const Range& part) const;
};

double tone_at(const Summary::Parts& parts, double share);
// Of the first so many.
inline double mean_of(const Summary::Parts& parts, int count = Summary::part_count) {
  return std::accumulate(parts.begin(), parts.begin() + count, 0.0) / count;
}

// Of all tiles together, but for a border. It must have some pixels.
// `in_type` is where the levels lie between the type's black and white. A caller that knows where
// the pixels are gives `framing`: from 0 to 1, whether its sides look like a border.
Summary summarize(const Histogram& histogram, const Range& in_type,
                  std::optional<double> framing = {});

}  // namespace tonewright::core::automatic
