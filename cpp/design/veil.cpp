#include "design/veil.hpp"

namespace tonewright {
namespace {

// The ends are taken this share of the pixels in.
constexpr double tail_share = 0.01;

}  // namespace

double veil_removed_by(const Curve& curve, const Histogram& tones) {
  const int64_t tiles = tones.grid.count();
  const int last = tones.levels.count() - 1;
  double tail = 0;
  for (int64_t tile = 0; tile < tiles; ++tile) tail += tail_share * tones.total(tile);
  // Both as fractions of their ranges.
  const auto end_from = [&](int level, int inward) {
    for (double passed = 0; level + inward >= 0 && level + inward <= last; level += inward) {
      for (int64_t tile = 0; tile < tiles; ++tile) passed += tones.row(tile)[level];
      if (passed >= tail) break;
    }
    double value = 0;
    for (int64_t tile = 0; tile < tiles; ++tile)
      value += curve.output.fraction_of(curve.row(tile)[level]) / double(tiles);
    return std::pair(tones.levels.fraction(level), value);
  };
  const auto [dark, dark_value] = end_from(0, 1);
  const auto [bright, bright_value] = end_from(last, -1);
  if (!(bright_value > dark_value)) return 0;
  return std::clamp(dark - dark_value * (bright - dark) / (bright_value - dark_value), 0.0, dark);
}

}  // namespace tonewright
