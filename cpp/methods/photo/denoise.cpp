#include "methods/photo/denoise.hpp"

#include "methods/automatic/summary.hpp"

namespace tonewright::core::local {
namespace {

// Smoothing starts and is full at these gains, and at these deviations of the noise after the gain.
constexpr Range lifting{2, 4}, visible{0.004, 0.012};
// Faint texture cannot be told from noise, so this much of both stays.
constexpr float kept_grain = 0.25F;
// The grain of a large photograph is several pixels wide, so its cells are larger.
constexpr int grain_side = 500;

float variance_of(float square, float mean) { return std::max(square - mean * mean, 0.0F); }

// Over each cell and those next to it.
struct Neighbourhoods {
  Neighbourhoods(const Field& luma, const Field& squares)
      : means(mean_around(luma, 1)), variances(each(variance_of, mean_around(squares, 1), means)) {}

  Field means, variances;
};

// Noise varies mostly within cells and texture mostly between them, which tells the two apart.
float noise_variance(const Field& luma, Field squares, const Field& weights,
                     const Neighbourhoods& around) {
  const Field found =
      each([](float within, float all) { return within - (all - within) / 4; },
           mean_around(each(variance_of, std::move(squares), luma), 1), around.variances);
  return std::max(Percentiles(found, weights)(0.5), 0.0F);
}

// J.-S. Lee's filter, which keeps the share of the variance that is not noise.
Lines smoothed_luma(Neighbourhoods around, float noise) {
  const Field slopes = each(
      [=](float variance) { return std::max(1 - noise / std::max(variance, noise), kept_grain); },
      std::move(around.variances));
  const Field heights = each([](float mean, float slope) { return mean * (1 - slope); },
                             std::move(around.means), slopes);
  return {mean_around(slopes, 1), mean_around(heights, 1)};
}

}  // namespace

// These are the largest fields of all, so each is given up as soon as it can be.
Smoothing smoothing_for(const Sheet& sheet, double gain) {
  const double lifted = automatic::ramp(gain, lifting.low, lifting.high);
  if (lifted == 0) return {};
  Thumbnail thumbnail = sheet.shrunk(std::max<int64_t>(sheet.cell_for(grain_side), 2));
  Field luma = thumbnail.luma();
  const Field guide = halved(luma);
  const Field reds = each(std::minus{}, halved(thumbnail.colors[0]), guide);
  const Field blues = each(std::minus{}, halved(thumbnail.colors[2]), guide);
  thumbnail.colors = {};

  Neighbourhoods around(luma, thumbnail.luma_squares);
  const float noise =
      noise_variance(luma, std::move(thumbnail.luma_squares), thumbnail.weights, around);
  luma = thumbnail.weights = {};
  const double seen = automatic::ramp(std::sqrt(noise) * gain, visible.low, visible.high);
  if (seen == 0) return {};
  return {float(lifted * seen),
          {smoothed_luma(std::move(around), noise), guided(guide, reds, 1, noise),
           guided(guide, blues, 1, noise)}};
}

}  // namespace tonewright::core::local
