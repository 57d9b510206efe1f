// White above a level, and black up to it.
#include "methods/common/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration threshold() {
  return Declare<Threshold>("threshold", Declaration::Kind::fixed)
      .parameter("level", &Threshold::level, Check::number())
      .required()
      .builder([](const Threshold& given) {
        CurveBuilder builder = fixed([given](const Domain& domain, const Range& output) {
          const double at = domain.stored(given.level);
          return segmented(domain, output, {at},
                           [&](double tone) { return tone > at ? output.high : output.low; });
        });
        builder.spec.outliers = OutlierPolicy::kept;
        return builder;
      });
}

}  // namespace tonewright::core::methods
