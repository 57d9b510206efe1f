// The image as a height field, cut into blocks that fit the cache.
#pragma once

#include <algorithm>

#include "core/image/patches.hpp"
#include "methods/hillock/buffer.hpp"
#include "methods/hillock/terrain_kernels.hpp"

namespace tonewright::core::hillock {

class Terrain {
 public:
  explicit Terrain(const Index3& shape)
      : shape_(shape),
        across_((shape[2] + block_width - 1) / block_width),
        down_((shape[1] + block_height - 1) / block_height) {}

  const Index3& shape() const { return shape_; }
  int64_t block_count() const { return shape_[0] * down_ * across_; }

  Patch block(int64_t index) const {
    const int64_t top = index / across_ % down_ * block_height;
    const int64_t left = index % across_ * block_width;
    return {index / (across_ * down_), top, std::min(top + block_height, shape_[1]), left,
            std::min(left + block_width, shape_[2])};
  }

  // How far apart along an axis the numbers of neighbouring blocks are, and neighbouring pixels.
  int64_t block_step(int axis) const { return Index3{across_ * down_, across_, 1}[axis]; }
  int64_t pixel_step(int axis) const { return Index3{shape_[1] * shape_[2], shape_[2], 1}[axis]; }

  // Between -1 and 1, or NaN for a pixel that takes no part.
  double* heights(int64_t z, int64_t y, int64_t x) const { return &heights_[offset(z, y, x)]; }
  // The basin of each pixel, numbered from 1 within its block.
  uint16_t* basins(int64_t z, int64_t y, int64_t x) const { return &basins_[offset(z, y, x)]; }

  int64_t offset(int64_t z, int64_t y, int64_t x) const {
    return (z * shape_[1] + y) * shape_[2] + x;
  }

  // Make and free both arrays.
  void allocate() {
    heights_ = Buffer<double>(shape_[0] * shape_[1] * shape_[2]);
    basins_ = Buffer<uint16_t>(heights_.size());
  }
  void clear() { heights_ = {}, basins_ = {}; }

 private:
  Index3 shape_;
  int64_t across_, down_;
  Buffer<double> heights_;
  Buffer<uint16_t> basins_;
};

inline int width_of(const Patch& block) { return static_cast<int>(block.right - block.left); }
inline int height_of(const Patch& block) { return static_cast<int>(block.bottom - block.top); }

}  // namespace tonewright::core::hillock
