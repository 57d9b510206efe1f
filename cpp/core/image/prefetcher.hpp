// Has memory fetched while the processor computes, which it would otherwise wait for.
//
// It tracks only a few lines at once, and drops or waits for any more. So the work on a run is cut
// into slices, and each is preceded by a few lines of the same columns in the next row.
#pragma once

#include "core/image/source.hpp"
#include "runtime/platform.hpp"
#include "simd/kernels/ahead.hpp"

namespace tonewright::core {

// For a kernel that fetches by itself.
inline Ahead row_after(const View& colors, int64_t z, int64_t y, int64_t x) {
  const bool is_planar = std::abs(colors.channel_stride) > std::abs(colors.strides[2]);
  return {reinterpret_cast<uintptr_t>(colors.at(z, y, x)) + colors.strides[1],
          is_planar ? colors.channel_stride : 64, colors.strides[2]};
}

class Prefetcher {
 public:
  // Adds the planes of the source as they lie in these pixels: its own, or those of its output.
  void follow(const Source& source, const View& pixels) {
    const int64_t stride = pixels.strides[2];
    if (source.step > 1 || stride <= 0 || stride > line / 2) return;
    const bool is_planar = std::abs(pixels.channel_stride) >= stride;
    for (int p = 0; p < (is_planar ? source.plane_count() : 1); ++p) {
      streams_[count_++] = {&pixels, source.channel_of(p)};
      bytes_per_pixel_ += stride;
    }
    if (&pixels == &source.pixels && source.mask && source.mask->strides[2] == 1 &&
        source.interleaved == 1) {
      streams_[count_++] = {&*source.mask, 0};
      ++bytes_per_pixel_;
    }
    slice_ = static_cast<int>(std::max<int64_t>(lines_at_once * line / bytes_per_pixel_ & -64, 64));
  }

  // For these pixels' place in the next row.
  TW_ALWAYS_INLINE void fetch(int64_t z, int64_t y, int64_t x, int count) const {
    for (int k = 0; k < count_; ++k) {
      const View& pixels = *streams_[k].pixels;
      // An integer, since it may be beyond the image.
      uintptr_t at =
          reinterpret_cast<uintptr_t>(pixels.at(z, y, x, streams_[k].channel)) + pixels.strides[1];
      for (const uintptr_t end = at + count * pixels.strides[2]; at < end; at += 4 * line) {
        for (int n = 0; n < 4; ++n) fetch_address(at + n * line);
      }
    }
  }

  // Calls work(first, count) for each slice of a run.
  template <class Work>
  void alongside(int64_t z, int64_t y, int64_t x, int length, Work&& work) const {
    for (int first = 0; first < length; first += slice_) {
      const int count = std::min(slice_, length - first);
      fetch(z, y, x + first, count);
      work(first, count);
    }
  }

 private:
  static constexpr int64_t line = 64, lines_at_once = 24;
  struct Stream {
    const View* pixels;
    int64_t channel;
  };

  Stream streams_[7]{};
  int count_ = 0, slice_ = 1 << 30;
  int64_t bytes_per_pixel_ = 0;
};

}  // namespace tonewright::core
