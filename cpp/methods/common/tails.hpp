// A long, thin tail lies beyond the range that a method is shown. It gets a small part of the
// output, on a logarithmic scale, so that its pixels keep their order.
#pragma once

#include "core/curve.hpp"
#include "core/histogram.hpp"

namespace tonewright::core {

struct Tails {
  // What the method is shown, and where it may map that to.
  Range input, output;
  // The same with the tails.
  Range whole_input, whole_output;

  static Tails of(const Histogram& histogram, const Output& output);

  bool exist() const { return output != whole_output; }
  // What is added to the value at the nearer end of `input`.
  double rise_at(double tone) const;
  // The method's curve, with levels for the tails.
  Curve added_to(const Curve& curve) const;
};

}  // namespace tonewright::core
