#pragma once

#include <cstdint>

namespace tonewright::core {

// Solves (diag(weights) + smoothing D'D) x = pull, where D takes the differences of neighbours:
// the tridiagonal system of histogram modification. Weights must be positive. `x` comes in as the
// pull.
void smooth(const double* weights, double smoothing, double* x, int64_t levels);

}  // namespace tonewright::core
