// R. Lupton and others, "Preparing Red-Green-Blue Images from CCD Data".
#include "methods/common/between.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

CurveBuilder asinh_builder(const Asinh& given) {
  const Range percentiles = range_of(given.percentiles);
  constexpr double background = 10;
  const auto place = [=](const Histogram& histogram, int64_t tile, const Percentiles& whole) {
    // A tile without stars has no white of its own, so tiles only follow the background.
    const Range ends = whole.between(percentiles);
    const double shift = Percentiles(histogram, tile).at(background) - whole.at(background);
    return Placement{{ends.low + shift, ends.high + shift}, given.softening};
  };
  return between(spec_for(percentiles), place, [](double fraction, double knee) {
    return std::asinh(fraction / knee) / std::asinh(1 / knee);
  });
}

}  // namespace

Declaration asinh() {
  return Declare<Asinh>("asinh")
      .parameter("softening", &Asinh::softening, Check::number(1e-12, 1e6))
      .parameter("percentiles", &Asinh::percentiles, Check::interval(0, 100))
      .builder(asinh_builder);
}

}  // namespace tonewright::core::methods
