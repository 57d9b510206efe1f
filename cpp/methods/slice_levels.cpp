// Intensity-level slicing: a band of levels is highlighted.
#include "methods/common/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

CurveBuilder slicing_builder(const SliceLevels& given) {
  return fixed([given](const Domain& domain, const Range& output) {
    const double low = domain.stored(given.low), high = domain.stored(given.high);
    if (low > high) refuse("low must be at most high, not %g with high=%g", low, high);
    const double lit =
        given.highlight ? domain.carried_to(output, domain.stored(*given.highlight)) : output.high;
    return segmented(domain, output, {low, high}, [&](double tone) {
      if (tone >= low && tone <= high) return lit;
      return given.keep ? domain.carried_to(output, tone) : output.low;
    });
  });
}

}  // namespace

Declaration slice_levels() {
  return Declare<SliceLevels>("slice_levels", Declaration::Kind::fixed)
      .parameter("low", &SliceLevels::low, Check::number())
      .required()
      .parameter("high", &SliceLevels::high, Check::number())
      .required()
      .parameter("keep", &SliceLevels::keep, Check::flag())
      .parameter("highlight", &SliceLevels::highlight, optional_position())
      .builder(slicing_builder);
}

}  // namespace tonewright::core::methods
