// What to gather about each pixel besides counting it.
#pragma once

#include "core/histogram.hpp"

namespace tonewright::core {

// Beyond this the squares of 8-bit tones overflow 31 bits.
inline constexpr int max_variance_window = 181;

struct Statistic {
  StatisticKind kind = StatisticKind::nothing;
  int window = 3;
  double threshold = 0;

  bool is_gate() const {
    return kind == StatisticKind::variance_gate || kind == StatisticKind::difference_gate;
  }
  bool is_sum() const {
    return kind == StatisticKind::variance || kind == StatisticKind::edges ||
           kind == StatisticKind::importance;
  }

  // How far from a pixel it looks.
  int reach() const {
    if (kind == StatisticKind::variance_gate || kind == StatisticKind::variance) return window / 2;
    return kind == StatisticKind::difference_gate ? 2 : kind == StatisticKind::edges ? 1 : 0;
  }

  void check() const {
    require(window > 0 && window <= max_variance_window, "a statistic's window must be 1 to 181");
    require(threshold >= 0 && threshold <= 1, "a threshold must be 0 to 1");
  }
};

// Sums are kept as integers, in these parts of 1 (or of the largest weight).
inline constexpr double sum_resolution = 1 << 30;
// The same for the differences that a difference gate sees.
inline constexpr int difference_resolution = 65535;

}  // namespace tonewright::core
