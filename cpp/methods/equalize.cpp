// Histogram equalization.
#include "methods/common/equalized.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration equalize() {
  return Declare<Equalize>("equalize")
      .builder([](const Equalize&) {
        HistogramSpec spec{Basis::rank, {}, true};
        spec.outliers = OutlierPolicy::ranked;
        return CurveBuilder{spec, [](const Histogram& histogram, const Range& output) {
                              return equalized(histogram, histogram.row(0), output);
                            }};
      })
      .window([](const Equalize&, const Context& context) {
        return WindowDesign{RankRule{}, context.output.range};
      });
}

}  // namespace tonewright::core::methods
