// Histogram equalization.
#include "methods/common/equalized.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration equalize() {
  return Declare<Equalize>("equalize")
      .designer([](const Equalize&) {
        Needs needs{Basis::rank, {}, true};
        needs.keeps_outliers = Keeping::in_grey;
        return Designer{needs, [](const Histogram& tones, const Range& output) {
                          return equalized(tones, tones.row(0), output);
                        }};
      })
      .window([](const Equalize&, const Context& context) {
        return WindowDesign{RankRule{}, context.output.range};
      });
}

}  // namespace tonewright::core::methods
