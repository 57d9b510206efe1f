// Brightness and contrast: a straight line, turned about the middle of the range and moved.
#include "methods/common/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

CurveBuilder adjust_builder(const Adjust& given) {
  return fixed([given](const Domain& domain, const Range& output) {
    const Range& range = domain.range;
    const double middle = range.at(0.5), lift = given.brightness * range.span();
    // In this form, the defaults leave every tone exactly as it is.
    const auto adjusted = [&](double tone) {
      return tone + (given.contrast - 1) * (tone - middle) + lift;
    };
    List<double> corners;
    for (const double limit : {range.low, range.high}) {
      if (given.contrast > 0)
        corners.push_back(range.clamped(middle + (limit - middle - lift) / given.contrast));
    }
    return segmented(domain, output, corners, [&](double tone) {
      return domain.carried_to(output, range.clamped(adjusted(range.clamped(tone))));
    });
  });
}

}  // namespace

Declaration adjust() {
  return Declare<Adjust>("adjust", Declaration::Kind::fixed)
      .parameter("brightness", &Adjust::brightness, Check::number(-1, 1))
      .parameter("contrast", &Adjust::contrast, Check::number(0, 1e6))
      .builder(adjust_builder);
}

}  // namespace tonewright::core::methods
