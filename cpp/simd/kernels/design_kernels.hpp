// The loops over every level of every tile.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {

struct DesignKernels {
  // In the same order of additions on every target.
  double (*sum)(const double* counts, int64_t levels);
  // Cuts each bin at clip_limit times the mean, spreads the excess evenly, and writes the
  // cumulative share scaled to low..high. An infinite limit is plain equalization.
  void (*equalize)(const double* counts, int64_t histograms, int64_t levels, double clip_limit,
                   double low, double high, double* values);
};

TW_DECLARE_KERNELS(DesignKernels, design_kernels)

}  // namespace tonewright::core
