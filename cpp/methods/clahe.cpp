// K. Zuiderveld, "Contrast Limited Adaptive Histogram Equalization".
#include "methods/common/equalized.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration clahe() {
  return Declare<Clahe>("clahe")
      .parameter("clip_limit", &Clahe::clip_limit, Check::positive().or_infinity())
      .tiles(8)
      .builder([](const Clahe& given) {
        const auto design = [given](const Histogram& histogram, const Range& output) {
          return equalized(histogram, histogram.row(0), output, given.clip_limit);
        };
        return CurveBuilder{HistogramSpec::density_alone(), design};
      })
      .window([](const Clahe& given, const Context& context) {
        return WindowDesign{ClipRule{given.clip_limit}, context.output.range};
      });
}

}  // namespace tonewright::core::methods
