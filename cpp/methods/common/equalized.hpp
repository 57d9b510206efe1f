#pragma once

#include "core/curve.hpp"
#include "core/histogram.hpp"
#include "simd/kernels/design_kernels.hpp"

namespace tonewright::core::methods {

// The curves that flatten `counts`, which are laid out like those of `tones`.
inline Curve equalized(const Histogram& tones, const double* counts, const Range& output,
                       double clip_limit = HUGE_VAL) {
  Curve curve{tones.levels, tones.grid, output};
  design_kernels().equalize(counts, tones.grid.count(), tones.levels.count(), clip_limit,
                            output.low, output.high, curve.row(0));
  return curve;
}

}  // namespace tonewright::core::methods
