#pragma once

#include "core/curve.hpp"
#include "core/histogram.hpp"
#include "simd/kernels/design_kernels.hpp"

namespace tonewright::core::methods {

// The curves that flatten `counts`, which are laid out like those of `histogram`.
inline Curve equalized(const Histogram& histogram, const double* counts, const Range& output,
                       double clip_limit = HUGE_VAL) {
  Curve curve{histogram.levels, histogram.grid, output};
  design_kernels().equalize(counts, histogram.grid.count(), histogram.levels.count(), clip_limit,
                            output.low, output.high, curve.row(0));
  return curve;
}

}  // namespace tonewright::core::methods
