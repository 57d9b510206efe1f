#include "methods/photo/haze.hpp"

#include "methods/automatic/tuning.hpp"

namespace tonewright::core::local {
namespace {

using automatic::mix;
using automatic::ramp;
using automatic::tuning;

// A channel is stretched over this much of the range, with at most this gain. Colours are then
// paled, since what tells them apart was faint.
constexpr double balanced_span = 0.92, max_channel_gain = 4.5, balanced_saturation = 0.8;
// Something black is expected within this radius, in percent. The haze is judged by the darkest
// tones of the clearest twentieth of the scene, and is full this far above where it starts.
constexpr double dark_radius = 4, hazy_width = 0.12;
constexpr float haze_softness = 0.05F;

struct Channel {
  Range ends;
  double middle;
};

// From 0 to 1.
double cast_of(const std::array<Channel, 3>& channels) {
  const auto& [red, green, blue] = channels;
  const automatic::Tuning& tuned = tuning();
  const double redness = red.middle / green.middle;
  // Plants lack red too, but they have neutral highlights.
  const double is_throughout =
      ramp(red.ends.high / (green.ends.high + 1e-6), tuned.dim_red, tuned.dim_red - 0.15);
  const double is_sky = ramp(blue.middle / green.middle, 1.1, 1.25) * ramp(redness, 0.4, 0.55);
  // Leaves lack blue even more than red, which only very murky water does.
  const double leafiness = ramp(blue.middle / red.middle, 1, 0.8);
  return ramp(redness, mix(tuned.red_lacking, tuned.red_of_leaves, leafiness),
              mix(tuned.red_lost - 0.05, tuned.red_of_leaves - 0.1, leafiness)) *
         is_throughout * (1 - is_sky);
}

}  // namespace

std::optional<Balance> balance_for(const Thumbnail& thumbnail, const automatic::Summary& tones,
                                   double trust) {
  std::array<Channel, 3> channels{};
  for (int c = 0; c < 3; ++c) {
    const Percentiles at(thumbnail.colors[c], thumbnail.weights);
    channels[c] = {{at(0.002), at(0.998)}, (at(0.25) + at(0.75)) / 2 + 1e-6};
  }
  // Something plain has just its own colour.
  const double cast = trust * cast_of(channels) * ramp(tones.ends.span(), 0.08, 0.2);
  if (cast == 0) return std::nullopt;
  const Percentiles luma_at(thumbnail.luma(), thumbnail.weights);
  const Range luma{luma_at(0.002), luma_at(0.998)};
  const double span = std::min(balanced_span, max_channel_gain * luma.span());
  const double per_luma = 1 / (luma.span() + 1e-6);
  Balance balance{};
  for (int c = 0; c < 3; ++c) {
    // A channel that is too faint to fill the span takes the rest from luma. Left flat, it would
    // tint the shadows.
    const Range& ends = channels[c].ends;
    const double gain =
        balanced_saturation * std::min(span / (ends.span() + 1e-6), max_channel_gain);
    const double borrowed = (span - gain * ends.span()) * per_luma;
    balance.gains[c] = float(mix(1, gain, cast));
    balance.lumas[c] = float(cast * borrowed);
    balance.offsets[c] = float(cast * (0.5 - gain * ends.at(0.5) - borrowed * luma.at(0.5)));
  }
  return balance;
}

std::optional<Haze> haze_for(const Thumbnail& thumbnail, double chroma, double trust) {
  const double hazy_from = tuning().hazy_from + tuning().hazy_per_chroma * chroma;
  const int radius = thumbnail.weights.radius(dark_radius);
  const Field dark = erode(darkest_of(thumbnail.colors), radius);
  const double haze =
      trust * ramp(Percentiles(dark, thumbnail.weights)(0.05), hazy_from, hazy_from + hazy_width);
  if (haze == 0) return std::nullopt;
  const Field luma = thumbnail.luma();
  const auto removed = float(tuning().haze_removed * haze);
  const Field light = each([=](float tone) { return removed * tone; }, halved(dark));
  // The haze is a little brighter than anything that is seen through it.
  return Haze{guided(halved(luma), light, 2 * radius, haze_softness),
              1.1F * Percentiles(luma, thumbnail.weights)(0.99), 1.2F * removed};
}

}  // namespace tonewright::core::local
