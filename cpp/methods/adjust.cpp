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
    const auto reaching = [&](double limit) {
      return range.clamped(middle + (limit - middle - lift) / given.contrast);
    };
    const Range slope =
        given.contrast > 0 ? Range{reaching(range.low), reaching(range.high)} : range;
    const auto value_at = [&](double tone) {
      return domain.carried_to(output, range.clamped(adjusted(range.clamped(tone))));
    };
    List<double> knots = domain.landmarks();
    knots.insert(knots.end(), {slope.low, slope.high});
    Curve curve{
        domain.every_level ? *domain.every_level : Levels::at(std::move(knots)), {}, output};
    for (int level = 0; level < curve.levels.count(); ++level) {
      // The corners take the very values of the ends, so that it is applied as a single line.
      const double tone = curve.levels.position(level);
      const bool is_below = tone <= slope.low && tone < range.high;
      curve.values[level] = value_at(is_below ? range.low : tone >= slope.high ? range.high : tone);
    }
    return curve;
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
