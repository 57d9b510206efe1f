#include "methods/common/black_point.hpp"

namespace tonewright::core {
namespace {

// The bright end is taken a hundredth of the pixels in, and so is the dark one at first.
constexpr int hundredths = 100;
// Darker pixels are apart from the picture, as a border or a caption is, if they are at most so
// many hundredths and two more hundredths span a gap: partly from its start, and fully at its end.
constexpr int most_apart = 35;
constexpr Range wide_gap{0.15, 0.3};

// The level at which each hundredth of the pixels ends, but for the last.
std::vector<int> percentile_levels(const Histogram& histogram) {
  const std::vector<double> running = histogram.running_counts();
  std::vector<int> levels;
  for (int k = 1; k < hundredths; ++k) {
    const double wanted = running.back() * k / hundredths;
    levels.push_back(
        int(std::lower_bound(running.begin(), running.end() - 1, wanted) - running.begin()));
  }
  return levels;
}

}  // namespace

double black_point_of(const Curve& curve, const Histogram& histogram) {
  const std::vector<int> levels = percentile_levels(histogram);
  // Both as fractions of their ranges.
  const auto tone_at = [&](size_t k) { return histogram.levels.fraction(levels[k]); };
  const auto value_at = [&](size_t k) {
    double sum = 0;
    for (int64_t tile = 0; tile < histogram.grid.count(); ++tile)
      sum += curve.output.fraction_of(curve.row(tile)[levels[k]]);
    return sum / double(histogram.grid.count());
  };
  const double bright = tone_at(levels.size() - 1), bright_value = value_at(levels.size() - 1);
  const auto haze_from = [&](size_t k) {
    const double dark = tone_at(k), dark_value = value_at(k);
    if (!(bright_value > dark_value)) return 0.0;
    return std::clamp(dark - dark_value * (bright - dark) / (bright_value - dark_value), 0.0, dark);
  };
  double haze = haze_from(0);
  for (size_t k = 0; k < most_apart; ++k) {
    const double apart = wide_gap.fraction_of(tone_at(k + 2) - tone_at(k));
    if (apart > 0) haze = std::max(haze, std::min(apart, 1.0) * haze_from(k + 2));
  }
  return haze;
}

}  // namespace tonewright::core
