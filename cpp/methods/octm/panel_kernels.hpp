// The dense inner loop of a sparse Cholesky factor. Every target adds in the same order.
#pragma once

#include "runtime/dispatch.hpp"

namespace tonewright::core {

struct PanelKernels {
  // The `count` columns of a panel lie one after another, each from its diagonal down to `height`.
  // From row `top` down, takes from `from` each column times its row `top` and its inverse pivot.
  void (*subtract)(const double* columns, const double* inverses, int count, int top, int height,
                   double* from);
};

TW_DECLARE_KERNELS(PanelKernels, panel_kernels)

}  // namespace tonewright::core
