// The inverse of the logarithm, which expands the highlights.
#include "methods/common/formula.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration inverse_log() {
  return Declare<InverseLog>("inverse_log", Declaration::Kind::fixed)
      .parameter("compression", &InverseLog::compression, compression_check())
      .builder([](const InverseLog& given) {
        const auto exponential = [](double tone, const Formula& formula) {
          return std::expm1(tone * std::log1p(formula.bend)) / formula.bend;
        };
        return smooth_curve({exponential, given.compression});
      });
}

}  // namespace tonewright::core::methods
