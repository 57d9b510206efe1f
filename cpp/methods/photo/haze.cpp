#include "methods/photo/haze.hpp"

namespace tonewright::core::local {
namespace {

using automatic::mix;
using automatic::ramp;

// A channel is stretched over this much of the range, with at most this gain.
constexpr double balanced_span = 0.9, max_channel_gain = 2.5;
// Something black is expected within this radius, in percent. The scene is hazy if even the
// clearest twentieth of it has nothing darker than these tones.
constexpr double dark_radius = 4;
constexpr Range hazy{0.08, 0.2};
// Removing all of the haze would make white walls grey.
constexpr double haze_removed = 0.58;
constexpr float haze_softness = 0.05F;

struct Channel {
  Range ends;
  double middle;
};

// From 0 to 1.
double cast_of(const std::array<Channel, 3>& channels) {
  const auto& [red, green, blue] = channels;
  const double redness = red.middle / green.middle;
  // Plants lack red too, but they have black shadows and neutral highlights.
  const double is_throughout = std::max(ramp(green.ends.low, 0.08, 0.16),
                                        ramp(red.ends.high / (green.ends.high + 1e-6), 0.85, 0.7));
  const double is_sky = ramp(blue.middle / green.middle, 1.1, 1.25) * ramp(redness, 0.4, 0.55);
  // Leaves lack blue even more than red, which only very murky water does.
  const double leafiness = ramp(blue.middle / red.middle, 1, 0.8);
  // In the dark, colours are too uncertain.
  return ramp(redness, mix(0.9, 0.66, leafiness), mix(0.7, 0.56, leafiness)) * is_throughout *
         (1 - is_sky) * ramp(green.middle, 0.1, 0.2);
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
  Balance balance;
  for (int c = 0; c < 3; ++c) {
    const Range& ends = channels[c].ends;
    const double gain = 1 / std::max(ends.span() / balanced_span, 1 / max_channel_gain);
    balance.gains[c] = float(mix(1, gain, cast));
    balance.offsets[c] = float(cast * (0.5 - gain * ends.at(0.5)));
  }
  return balance;
}

std::optional<Haze> haze_for(const Thumbnail& thumbnail, double trust) {
  const int radius = thumbnail.weights.radius(dark_radius);
  const Field dark = erode(darkest_of(thumbnail.colors), radius);
  const double haze = trust * ramp(Percentiles(dark, thumbnail.weights)(0.05), hazy.low, hazy.high);
  if (haze == 0) return std::nullopt;
  const Field luma = thumbnail.luma();
  const auto removed = float(haze_removed * haze);
  const Field light = each([=](float tone) { return removed * tone; }, halved(dark));
  // The haze is a little brighter than anything that is seen through it.
  return Haze{guided(halved(luma), light, 2 * radius, haze_softness),
              1.1F * Percentiles(luma, thumbnail.weights)(0.99), 1.2F * removed};
}

}  // namespace tonewright::core::local
