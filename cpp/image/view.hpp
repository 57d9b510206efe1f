// Pixels in someone else's memory, of any type, byte order, alignment and strides.
#pragma once

#include <array>
#include <cstdint>

#include "image/pixel_type.hpp"

namespace tonewright {

// Slice, row, column. A flat image has one slice.
using Index3 = std::array<int64_t, 3>;

struct View {
  char* data = nullptr;
  PixelType type = PixelType::uint8;
  bool swapped = false;
  Index3 shape{};
  Index3 strides{};  // in bytes
  int64_t channels = 1;
  int64_t channel_stride = 0;

  int64_t pixel_count() const { return shape[0] * shape[1] * shape[2]; }

  char* at(int64_t z, int64_t y, int64_t x, int64_t channel = 0) const {
    return data + z * strides[0] + y * strides[1] + x * strides[2] + channel * channel_stride;
  }

  // One channel along a row, from column x on.
  Samples samples(int64_t z, int64_t y, int64_t x, int64_t channel = 0) const {
    return {at(z, y, x, channel), strides[2], type, swapped};
  }

  // Whether the pixels are bytes laid out as RGBRGB... or RGBARGBA...
  bool packed_colour() const {
    return type == PixelType::uint8 && (channels == 3 || channels == 4) && channel_stride == 1 &&
           strides[2] == channels;
  }
};

}  // namespace tonewright
