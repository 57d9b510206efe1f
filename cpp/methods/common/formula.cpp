#include "methods/common/formula.hpp"

#include "methods/common/fixed.hpp"
#include "runtime/platform.hpp"

namespace tonewright::core::methods {
namespace {

// Knots between which a smooth curve is straight to about one part in ten million. They crowd
// toward the low end, where roots and logarithms are steep. Each is just within the top of one of
// the cells of apply/segments.hpp, whatever rounding does to it.
Levels dense_levels(const Range& range) {
  std::vector<double> knots{range.low, range.high};
  constexpr int per_octave = 1 << Magnitudes::bits_per_octave;
  for (int octave = -Magnitudes::octaves; std::ldexp(1.0, octave) < Magnitudes::top; ++octave) {
    const double step = std::ldexp(1 - 0x1p-21, octave) / per_octave;
    for (int k = 1; k <= per_octave; ++k) knots.push_back(range.at(step * (per_octave + k)));
  }
  const Levels even = Levels::coarse(range);
  for (int level = 0; level < even.count(); ++level) {
    if (even.fraction(level) < Magnitudes::top) continue;
    knots.push_back(even.position(level) + 0.4 * even.slack() * even.step());
  }
  for (double& knot : knots) knot = range.clamped(knot);
  return Levels::at(std::move(knots));
}

Levels line_levels_of(const Domain& domain) {
  std::vector<double> knots = domain.landmarks();
  return knots.size() == 2 ? Levels(knots[0], knots[1], 2) : Levels::at(std::move(knots));
}

Curve drawn(const Formula& formula, const Domain& domain, const Range& output) {
  const Range& range = domain.range;
  const bool is_straight = formula.is_falling_line;
  const Levels levels = domain.every_level ? *domain.every_level
                        : is_straight      ? line_levels_of(domain)
                                           : dense_levels(range);
  // This form is exact for integers, but could overflow for floats.
  const bool is_integer = is_straight && levels.are_integers() && output.span() < 1e290;
  const Ramp falling{range.low, range.high, output.high, output.low};
  Curve curve{levels, {}, output};
  for (int level = 0; level < levels.count(); ++level) {
    curve.values[level] = is_integer ? output.clamped(falling(levels.position(level)))
                                     : output.at(formula(levels.fraction(level)));
  }
  return curve;
}

// Drawing 65,536 levels takes as long as mapping a megapixel, so each thread keeps its last few
// curves, and their tables. None takes more than 2 MB.
Curve remembered(const Formula& formula, const Domain& domain, const Range& output) {
  constexpr size_t most_kept = 4;
  struct Kept {
    Formula formula;
    std::optional<Levels> every_level;
    Curve curve;
  };
  std::any& store = thread_store();
  if (!store.has_value()) store.emplace<std::vector<Kept>>();
  auto& kept = std::any_cast<std::vector<Kept>&>(store);
  const std::optional<Levels>& wanted = domain.every_level;
  for (const Kept& each : kept) {
    if (each.formula == formula && each.every_level == wanted &&
        each.curve.levels.range() == domain.range && each.curve.output == output) {
      return each.curve;
    }
  }
  Curve curve = drawn(formula, domain, output);
  if (wanted && (wanted->count() > 65536 || !wanted->are_even())) return curve;
  curve.memo = std::make_shared<Memo>();
  if (kept.size() == most_kept) kept.erase(kept.begin());
  kept.push_back({formula, wanted, curve});
  return curve;
}

}  // namespace

CurveBuilder smooth_curve(const Formula& formula) {
  return fixed([formula](const Domain& domain, const Range& output) {
    return remembered(formula, domain, output);
  });
}

}  // namespace tonewright::core::methods
