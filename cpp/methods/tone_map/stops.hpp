// The light of a scene along even steps of its logarithm, and the curves that show it.
//
// A curve has a value from 0 to 1 for each step. It starts as an S, like that of film. Optimal
// contrast-tone mapping then moves slope to the stops that have the most pixels.
#pragma once

#include "core/histogram.hpp"

namespace tonewright::core::tone_mapping {

inline constexpr int steps_per_stop = 8;

// The steps, which reach well beyond a histogram's levels.
class Stops {
 public:
  explicit Stops(const Histogram& histogram);

  int count() const { return count_; }
  double at(double step) const { return first_ + step / steps_per_stop; }
  Range range() const { return {at(0), at(count_ - 1)}; }
  double tone_at(double stop) const { return black_ + std::exp2(stop); }

  // How many of a row of the histogram's counts lie at each step. Black is left out.
  List<double> spread(const double* counts) const;
  // A curve's values at the histogram's levels.
  void write(const List<double>& curve, double exposure, const Range& output, double* values) const;

 private:
  double black_, first_ = 0;
  int count_ = 0, darkest_level_ = 0;
  bool is_reversed_;
  // The step at which each level from the darkest that has light lies.
  List<double> places_;
};

// An S whose middle is at one stop, and which reaches white at another or a little above the first.
List<double> s_curve(const Stops& stops, double middle, double white);

// That curve with the most contrast for these shares of the pixels, within limits.
List<double> optimized(const List<double>& curve, const List<double>& shares);

// Piecewise linear through values at 0, 1, 2 and so on, and level beyond them.
double value_at(const List<double>& values, double place);
// Where values that never fall reach this one.
double place_of(const List<double>& values, double value);

}  // namespace tonewright::core::tone_mapping
