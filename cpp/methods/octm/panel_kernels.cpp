#include "methods/octm/panel_kernels.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Several columns at a time, so that `from` is loaded and stored less often.
template <int several>
void subtract_some(const double*& column, const double* inverses, int first, int top, int height,
                   double* __restrict from) {
  const double* columns[several];
  double times[several];
  for (int k = 0; k < several; ++k) {
    columns[k] = column;
    times[k] = column[top] * inverses[first + k];
    column += height - (first + k) - 1;
  }
  for (int row = top; row < height; ++row) {
    double left = from[row];
    for (int k = 0; k < several; ++k) left -= times[k] * columns[k][row];
    from[row] = left;
  }
}

void subtract(const double* columns, const double* inverses, int count, int top, int height,
              double* from) {
  int k = 0;
  for (; k + 8 <= count; k += 8) subtract_some<8>(columns, inverses, k, top, height, from);
  for (; k + 2 <= count; k += 2) subtract_some<2>(columns, inverses, k, top, height, from);
  if (k < count) subtract_some<1>(columns, inverses, k, top, height, from);
}

}  // namespace

TW_DEFINE_KERNELS(PanelKernels, panel_kernels){subtract};

}  // namespace tonewright::core::TW_TARGET
