// The best curve of whole steps under slope bounds, a limit on level runs, and a bound on one side
// of the mean.
//
// With a price on the mean in place of its bound, the best rest of a curve depends only on where it
// has got to. That bounds the gain of every beginning, so few need to be followed.
#pragma once

#include <cstdint>

namespace tonewright::core {

struct IntegerProblem {
  int steps, top;
  // For each step: what a rise of 1 gains and adds to the load, and its whole bounds.
  const double *gain, *load, *least, *most;
  double most_load;
  // Any this many steps in a row must rise.
  int window;
  // Among curves of equal gain, the least load wins, and then the least distance from these.
  const double* wanted_values;
};

// Writes steps + 1 values. False if there is no such curve, or the search would be too long.
bool best_integer_curve(const IntegerProblem& problem, double* values);

}  // namespace tonewright::core
