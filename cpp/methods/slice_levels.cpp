// Intensity-level slicing: a band of levels is highlighted.
#include "methods/common/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

CurveBuilder slicing_builder(const SliceLevels& given, const Context& context) {
  return fixed([given, context](const Domain& domain, const Range& output) {
    const Range band{domain.stored(given.low), domain.stored(given.high)};
    if (band.is_empty())
      refuse("low must be at most high, not %g with high=%g", band.low, band.high);
    const Range seen = Range{context.seen(band.low), context.seen(band.high)}.ascending();
    const double lit =
        given.highlight ? domain.carried_to(output, context.seen(domain.stored(*given.highlight)))
                        : output.high;
    return segmented(domain, output, {seen.low, seen.high}, [&](double tone) {
      if (tone >= seen.low && tone <= seen.high) return lit;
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
