// White above a level, and black up to it.
#include "methods/common/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration threshold() {
  return Declare<Threshold>("threshold", Declaration::Kind::fixed)
      .parameter("level", &Threshold::level, Check::number())
      .required()
      .builder([](const Threshold& given, const Context& context) {
        CurveBuilder builder =
            fixed([level = context.seen(given.level)](const Domain& domain, const Range& output) {
              const double at = domain.stored(level);
              return segmented(domain, output, {at},
                               [&](double tone) { return tone > at ? output.high : output.low; });
            });
        builder.spec.outliers = OutlierPolicy::kept;
        return builder;
      });
}

}  // namespace tonewright::core::methods
