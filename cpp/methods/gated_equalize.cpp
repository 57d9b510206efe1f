// T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
// for Image Contrast Enhancement", section 4.
#include <numeric>

#include "methods/equalize.hpp"
#include "methods/methods.hpp"

namespace tonewright::methods {
namespace {

// The mean difference, as a fraction of the range, that weighs 1 at strength 1; and the cap.
constexpr double full_contrast = 1.0 / 16, max_weight = 0.875;
// The uniform term is never below this much of what it would be if every pixel passed the gate.
constexpr double min_uniform = 0.25;
// The stretched ends hold at most this share of the pixels, and this fraction of the range.
constexpr double end_share = 0.01, end_width = 0.1;

// A dark image gives up more of its bright end, and a bright one more of its dark end.
void compress_ends(const Histogram& tones, int64_t tile, double stretch, double* heights) {
  const int levels = tones.levels.count();
  const double* const counts = tones.row(tile);
  std::vector<double> cumulative(levels);
  std::partial_sum(counts, counts + levels, cumulative.begin());
  const double pixels = cumulative.back();
  for (double& share : cumulative) share /= pixels;
  const double darkness =
      std::accumulate(cumulative.begin(), cumulative.end() - 1, 0.0) / (levels - 1);
  for (int level = 0; level < levels; ++level) {
    const double fraction = tones.levels.fraction(level);
    if (fraction <= end_width && cumulative[level] <= end_share) {
      heights[level] /= 1 + 2 * stretch * (1 - darkness);
    }
    if (fraction >= 1 - end_width && cumulative[level] - counts[level] / pixels >= 1 - end_share) {
      heights[level] /= 1 + 2 * stretch * darkness;
    }
  }
}

Curve gated_curves(const Histogram& tones, const Range& output, double strength, double stretch) {
  std::vector<double> modified = tones.statistic(Gathering::difference_gate, "gated_equalize");
  const std::vector<double>& differences =
      tones.statistic(Gathering::differences, "gated_equalize");
  const int levels = tones.levels.count();
  for (int64_t tile = 0; tile < tones.grid.count(); ++tile) {
    double* const heights = &modified[tile * levels];
    const double pixels = tones.total(tile);
    const double passed = std::accumulate(heights, heights + levels, 0.0);
    const double weight =
        std::min(strength * differences[tile] / pixels / full_contrast, max_weight);
    const double uniform = std::max(passed, min_uniform * pixels) / levels;
    for (int level = 0; level < levels; ++level) {
      heights[level] = weight * heights[level] + (1 - weight) * uniform;
    }
    compress_ends(tones, tile, stretch, heights);
  }
  return equalized(tones, modified.data(), output);
}

}  // namespace

Designer gated_equalize(double strength, double threshold, double stretch) {
  require(strength >= 0 && strength <= 1e6, "strength must be from 0 to 1e6");
  require(stretch >= 0 && stretch <= 1e6, "stretch must be from 0 to 1e6");
  return {Needs::density_alone({{Gathering::difference_gate, 3, threshold}}),
          [=](const Histogram& tones, const Range& output) {
            return gated_curves(tones, output, strength, stretch);
          }};
}

}  // namespace tonewright::methods
