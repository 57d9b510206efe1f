// Fixed curves that are a smooth formula of the tone, with both scaled to 0..1.
#pragma once

#include "core/check.hpp"
#include "methods/common/curve_builder.hpp"

namespace tonewright::core::methods {

// Plain data, so that two can be compared and a curve reused.
struct Formula {
  double (*function)(double tone, const Formula& formula);
  double bend = 0, gain = 1;
  // Whether it is the straight line from white to black, which is drawn exactly.
  bool is_falling_line = false;
  // Whether it is a multiple of the tone to the power of `bend`.
  bool is_power = false;
  // For an S-curve: where it is steepest, and the values that are stretched to 0 and 1.
  double middle = 0;
  Range ends{0, 1};

  double operator()(double tone) const { return function(tone, *this); }
  bool operator==(const Formula& other) const {
    return function == other.function && bend == other.bend && gain == other.gain &&
           middle == other.middle;
  }
};

CurveBuilder smooth_curve(const Formula& formula);

// For the logarithm and its inverse.
inline Check compression_check() { return Check::number(1e-6, 1e12); }

}  // namespace tonewright::core::methods
