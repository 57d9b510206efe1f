// An S-curve: the logistic function, stretched so that black and white stay where they are.
#include "methods/common/formula.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

// But for scale and offset. This form loses no precision at a low gain.
double logistic(double tone, const Formula& formula) {
  return std::tanh(formula.bend / 2 * (tone - formula.middle));
}

CurveBuilder sigmoid_builder(const Sigmoid& given) {
  // At any lower gain, the curve is as straight as at this one.
  constexpr double least_gain = 1e-9;
  Formula curve{[](double tone, const Formula& formula) {
                  return formula.ends.fraction_of(logistic(tone, formula));
                },
                std::max(given.gain, least_gain)};
  curve.middle = given.middle;
  curve.ends = {logistic(0, curve), logistic(1, curve)};
  return smooth_curve(curve);
}

}  // namespace

Declaration sigmoid() {
  return Declare<Sigmoid>("sigmoid", Declaration::Kind::fixed)
      .parameter("gain", &Sigmoid::gain, Check::number(0, 1000))
      .parameter("middle", &Sigmoid::middle, Check::number(0, 1))
      .builder(sigmoid_builder);
}

}  // namespace tonewright::core::methods
