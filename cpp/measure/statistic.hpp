// What a histogram can gather about each pixel besides counting it.
#pragma once

#include "image/view.hpp"

namespace tonewright {

enum class StatisticKind {
  none,
  variance_gate,    // counts the pixels whose window's variance exceeds the threshold
  variance,         // sums that variance, cut at the threshold unless that is 0
  difference_gate,  // counts the pixels that differ by more from the one two to the left
  edges,            // sums the size of the gradient
  importance,       // sums the caller's weights
};

// Beyond this the squares of 8-bit tones overflow 31 bits.
inline constexpr int max_variance_window = 181;

// Tones are scaled to 0..1. A neighbourhood holds only the valid pixels of the same slice.
struct Statistic {
  StatisticKind kind = StatisticKind::none;
  int window = 3;
  double threshold = 0;
  View weights;  // shaped like the source
  double largest_weight = 1;

  bool is_gate() const {
    return kind == StatisticKind::variance_gate || kind == StatisticKind::difference_gate;
  }
};

// Sums are kept as integers, in these parts of 1 (or of the largest weight).
inline constexpr double sum_resolution = 1 << 30;
// The same for the total of a difference gate.
inline constexpr int difference_resolution = 65535;

}  // namespace tonewright
