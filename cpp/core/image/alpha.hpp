// Which pixels are transparent: those whose alpha is zero.
#pragma once

#include "core/image/patches.hpp"
#include "core/image/view.hpp"

namespace tonewright::core {

struct Opacity {
  bool has_transparent = false, has_visible = false;

  // Only then are transparent pixels left out. A buffer with no visible pixel has padding for
  // alpha.
  bool is_cutout() const { return has_transparent && has_visible; }
  void include(const Opacity& other) {
    has_transparent |= other.has_transparent;
    has_visible |= other.has_visible;
  }
};

// Alpha is the last channel.
Opacity opacity_of(const View& pixels, const Box& box);

// 1 for each pixel that is not transparent, and otherwise 0.
void flag_visible(const Samples& alpha, uint8_t* flags, int length);

}  // namespace tonewright::core
