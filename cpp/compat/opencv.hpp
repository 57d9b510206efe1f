// Histogram equalization and CLAHE with the arithmetic of OpenCV on x86-64.
#pragma once

#include "compat/tile_counter.hpp"
#include "core/image/view.hpp"

namespace tonewright::core::compat {

// Both views hold bytes and are not empty. They may be the same.
void opencv_equalize(const View& in, const View& out);

struct ClaheSettings {
  double clip_limit;
  int64_t columns, rows;  // of tiles; positive
  int shift;              // from 0 to the bits of a pixel
};

// For uint8_t and uint16_t. The planes are not empty and do not overlap.
template <class Pixel>
void opencv_clahe(const Plane<const Pixel>& in, const ClaheSettings& settings,
                  const Plane<Pixel>& out);

}  // namespace tonewright::core::compat
