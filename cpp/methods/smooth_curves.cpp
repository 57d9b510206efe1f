// Smooth fixed curves: the negative, logarithms and power laws.
#include "methods/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::methods {
namespace {

// Knots between which a smooth curve is straight to about one part in ten million. They crowd
// toward the low end, where roots and logarithms are steep.
Levels dense_levels(const Range& range) {
  constexpr int per_e_fold = 400, e_folds = 32;
  std::vector<double> knots = Levels(range.low, range.high, 8193).positions();
  for (int k = -e_folds * per_e_fold; k < 0; ++k) {
    knots.push_back(range.at(std::exp(static_cast<double>(k) / per_e_fold)));
  }
  for (double& knot : knots) knot = range.clamped(knot);
  return Levels::at(std::move(knots));
}

enum class Shape { negative, log, inverse_log, gamma };

struct Formula {
  Shape shape;
  double bend = 0, gain = 1;

  bool operator==(const Formula& other) const {
    return shape == other.shape && bend == other.bend && gain == other.gain;
  }

  double operator()(double x) const {
    if (shape == Shape::log) return std::log1p(bend * x) / std::log1p(bend);
    if (shape == Shape::inverse_log) return std::expm1(x * std::log1p(bend)) / bend;
    return shape == Shape::gamma ? gain * std::pow(x, bend) : 1 - x;
  }
};

Curve drawn(const Formula& formula, const Domain& domain, const Range& output) {
  const Levels levels = domain.every_level ? *domain.every_level : dense_levels(domain.range);
  const bool mirrors = formula.shape == Shape::negative && output.span() == domain.range.span();
  Curve curve{levels, {}, output};
  for (int level = 0; level < levels.count(); ++level) {
    curve.values[level] = mirrors ? output.low + (levels.high() - levels.position(level))
                                  : output.at(formula(levels.fraction(level)));
  }
  return curve;
}

// Drawing 65,536 levels takes as long as mapping a megapixel, so each thread keeps its last few
// curves. None is larger than 512 kB.
Curve remembered(const Formula& formula, const Domain& domain, const Range& output) {
  constexpr size_t most_kept = 4;
  thread_local std::vector<std::pair<Formula, Curve>> kept;
  const std::optional<Levels>& wanted = domain.every_level;
  for (const auto& [its_formula, curve] : kept) {
    const bool same_levels = wanted
                                 ? curve.levels == *wanted
                                 : !curve.levels.are_even() && curve.levels.range() == domain.range;
    if (its_formula == formula && curve.output == output && same_levels) return curve;
  }
  Curve curve = drawn(formula, domain, output);
  if (wanted && (wanted->count() > 65536 || !wanted->are_even())) return curve;
  if (kept.size() == most_kept) kept.erase(kept.begin());
  return kept.emplace_back(formula, std::move(curve)).second;
}

Designer smooth_curve(const Formula& formula) {
  return fixed([formula](const Domain& domain, const Range& output) {
    return remembered(formula, domain, output);
  });
}

Designer logarithmic(Shape shape, double compression) {
  require(compression >= 1e-6 && compression <= 1e12, "compression must be from 1e-6 to 1e12");
  return smooth_curve({shape, compression});
}

}  // namespace

Designer negative() { return smooth_curve({Shape::negative}); }

Designer log(double compression) { return logarithmic(Shape::log, compression); }

Designer inverse_log(double compression) { return logarithmic(Shape::inverse_log, compression); }

Designer gamma(double exponent, double gain) {
  require(exponent > 0 && std::isfinite(exponent), "gamma must be finite and above 0");
  require(gain >= 0 && std::isfinite(gain), "gain must be finite and not negative");
  return smooth_curve({Shape::gamma, exponent, gain});
}

}  // namespace tonewright::methods
