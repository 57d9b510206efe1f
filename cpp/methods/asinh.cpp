// R. Lupton and others, "Preparing Red-Green-Blue Images from CCD Data".
#include "methods/common/between.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Designer asinh(double softening, const Range& percentiles) {
  require(softening >= 1e-12 && softening <= 1e6, "softening must be from 1e-12 to 1e6");
  constexpr double background = 10;
  const auto place = [=](const Histogram& tones, int64_t tile, const Percentiles& whole) {
    // A tile without stars has no white of its own, so tiles only follow the background.
    const Range ends = whole.between(percentiles);
    const double shift = Percentiles(tones, tile).at(background) - whole.at(background);
    return Placement{{ends.low + shift, ends.high + shift}, softening};
  };
  return between(needs_for(percentiles), place, [](double fraction, double knee) {
    return std::asinh(fraction / knee) / std::asinh(1 / knee);
  });
}

}  // namespace tonewright::core::methods
