// Histogram equalization, and K. Zuiderveld, "Contrast Limited Adaptive Histogram Equalization".
#include "methods/equalize.hpp"

#include "methods/methods.hpp"
#include "simd/kernels/design_kernels.hpp"

namespace tonewright::core::methods {

Curve equalized(const Histogram& tones, const double* counts, const Range& output,
                double clip_limit) {
  Curve curve{tones.levels, tones.grid, output};
  design_kernels().equalize(counts, tones.grid.count(), tones.levels.count(), clip_limit,
                            output.low, output.high, curve.row(0));
  return curve;
}

Designer equalize() {
  Needs needs{Basis::rank, {}, true};
  needs.keeps_outliers = Keeping::in_grey;
  return {needs, [](const Histogram& tones, const Range& output) {
            return equalized(tones, tones.row(0), output);
          }};
}

Designer clahe(double clip_limit) {
  require(clip_limit > 0, "clip_limit must be above 0");
  return {Needs::density_alone(), [clip_limit](const Histogram& tones, const Range& output) {
            return equalized(tones, tones.row(0), output, clip_limit);
          }};
}

}  // namespace tonewright::core::methods
