// Equalization of many histograms at once, which NumPy's cumulative sum is too slow for.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright {

struct EqualizeKernels {
  // Cuts each bin at clip_limit times the mean, spreads the excess evenly, and writes the
  // cumulative share scaled to low..high. An infinite limit is plain equalization.
  void (*equalize)(const double* counts, int64_t histograms, int64_t levels, double clip_limit,
                   double low, double high, double* values);
  void (*equalize_whole)(const int64_t* counts, int64_t histograms, int64_t levels,
                         double clip_limit, double low, double high, double* values);
};

TW_DECLARE_KERNELS(EqualizeKernels, equalize_kernels)

}  // namespace tonewright
