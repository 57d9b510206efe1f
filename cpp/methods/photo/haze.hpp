// What haze or water between the camera and the scene has done to a photograph.
#pragma once

#include "methods/automatic/summary.hpp"
#include "methods/local/sheet.hpp"

namespace tonewright::core::local {

// Water and haze take red away first. If they have, each channel's own ends become black and white.
// Warm light is left alone, since a sunset cannot be told from a cast. `trust` scales the effect.
std::optional<Balance> balance_for(const Thumbnail& thumbnail, const automatic::Summary& tones,
                                   double trust);

struct Haze {
  // How much of a pixel's light is the haze's, and is to go.
  Lines light;
  // The tone of a pixel that is all haze.
  float airlight;
  // No pixel loses more than this share. Beside a bright area that would be a dark halo.
  float most;
};

// K. He, J. Sun and X. Tang, "Single Image Haze Removal Using Dark Channel Prior": near any point
// of a clear scene some channel is nearly black, so what is found there is the haze's light.
std::optional<Haze> haze_for(const Thumbnail& thumbnail, double chroma, double trust);

}  // namespace tonewright::core::local
