// CLAHE in any number of dimensions, with scikit-image's tiles, clipping and rounding.
#pragma once

#include <cstdint>
#include <vector>

namespace tonewright::core::compat {

inline constexpr int skimage_levels = 1 << 14;

struct AdapthistSettings {
  std::vector<int64_t> shape;   // at least two axes, none empty
  std::vector<int64_t> kernel;  // the size of a tile along each; positive
  double clip_limit;            // as a share of a tile's pixels
  int bins;
};

// `in` holds each pixel's bin, as uint8_t or uint16_t, and `out` gets levels below skimage_levels.
// Both are in C order.
template <class Bin>
void skimage_clahe(const Bin* in, const AdapthistSettings& settings, uint16_t* out);

// Gives each RGB pixel a new HSV value, with the roundings of scikit-image's way there and back.
// For float and double.
template <class Real>
void replace_hsv_values(Real* pixels, const Real* values, int64_t count);

}  // namespace tonewright::core::compat
