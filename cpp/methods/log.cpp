// The logarithm, which expands the shadows.
#include "methods/common/formula.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {

Declaration log() {
  return Declare<Log>("log", Declaration::Kind::fixed)
      .parameter("compression", &Log::compression, compression_check())
      .builder([](const Log& given) {
        const auto logarithm = [](double tone, const Formula& formula) {
          return std::log1p(formula.bend * tone) / std::log1p(formula.bend);
        };
        return smooth_curve({logarithm, given.compression});
      });
}

}  // namespace tonewright::core::methods
