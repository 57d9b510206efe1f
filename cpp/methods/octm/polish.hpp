// Wins back the gain that blocks lose when they are solved together on few knots.
#pragma once

#include <cstdint>

#include "methods/octm/slope_solver.hpp"

namespace tonewright::core {

struct Seams {
  int64_t pairs;
  // The two blocks of each pair, and a row saying how differently they may map each level, in
  // steps. That may be infinite.
  const int64_t* first;
  const int64_t* second;
  const double* limits;
};

// Gives one block after another its best curve at every level while its neighbours stand still,
// until little more is gained. `rows` and `values` have a row for each block. The values, in steps,
// must meet every bound, and still do afterwards.
void polish(const SlopeProblem& rows, int64_t blocks, const Seams& seams, double* values);

}  // namespace tonewright::core
