// The histogram of one tile of an image that is mirrored beyond its far edges, as both OpenCV and
// scikit-image pad it. The padding is never made.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "compat/compat_kernels.hpp"
#include "runtime/platform.hpp"
#include "simd/kernels/count_kernels.hpp"

namespace tonewright::core::compat {

// Rows of adjacent, aligned pixels.
template <class Pixel>
struct Plane {
  Pixel* data;
  int64_t height, width;
  int64_t stride;  // in pixels

  Pixel* row(int64_t y) const { return data + y * stride; }
};

struct Span {
  int64_t begin, length;
};

// Calls visit(span) for the stretches of an axis that `padded` shows. The edge pixel is not
// repeated: 0 1 2 3 goes on 2 1 0 1 2 3.
template <class Visit>
void for_each_mirrored(Span padded, int64_t axis_length, Visit&& visit) {
  if (padded.begin + padded.length <= axis_length) return visit(padded);
  const int64_t period = std::max<int64_t>(2 * axis_length - 2, 1);
  while (padded.length > 0) {
    const int64_t phase = padded.begin % period;
    const bool forward = phase < axis_length;
    const int64_t length = std::min(padded.length, (forward ? axis_length : period) - phase);
    visit(Span{forward ? phase : period - phase - length + 1, length});
    padded = {padded.begin + length, padded.length - length};
  }
}

inline void require_countable(double tile_size) {
  if (tile_size > INT32_MAX) throw std::invalid_argument("a tile must have under 2**31 pixels");
}

template <class Pixel>
class TileCounter {
 public:
  TileCounter(int bins, Binning binning, int64_t tile_size)
      : counts_(bins),
        binning_(binning),
        copies_(sizeof(Pixel) == 1 && tile_size >= min_size_for_copies
                    ? byte_copies * byte_copy_stride
                    : 0) {}

  void clear() {
    std::fill(counts_.begin(), counts_.end(), 0);
    std::fill(copies_.begin(), copies_.end(), 0);
  }

  void add(const Plane<const Pixel>& image, Span padded_rows, Span padded_columns) {
    for_each_mirrored(padded_rows, image.height, [&](Span rows) {
      for_each_mirrored(padded_columns, image.width, [&](Span columns) {
        add({image.row(rows.begin) + columns.begin, rows.length, columns.length, image.stride});
      });
    });
  }

  // Call once, after the last `add`.
  uint32_t* finish() {
    if (!copies_.empty()) {
      int64_t totals[256] = {};
      count_kernels().fold(copies_.data(), byte_copies, byte_copy_stride, 256, totals);
      const auto levels = std::min<size_t>(256, counts_.size() << binning_.shift);
      for (size_t level = 0; level < levels; ++level) {
        counts_[level >> binning_.shift] += totals[level];
      }
    }
    return counts_.data();
  }

 private:
  // Enough to repay clearing and summing the copies that count_bytes keeps.
  static constexpr int64_t min_size_for_copies = 768;

  void add(const Plane<const Pixel>& part) {
    if constexpr (sizeof(Pixel) == 1) {
      if (!copies_.empty()) {
        return count_kernels().count_bytes(part.data, part.stride, part.width, part.height,
                                           copies_.data());
      }
    }
    uint32_t* const counts = counts_.data();
    const auto [shift, first] = binning_;
    for (int64_t y = 0; y < part.height; ++y) {
      const Pixel* const row = part.row(y);
      for (int64_t x = 0; y + 2 < part.height && x < part.width; x += 32) {
        prefetch(part.row(y + 2) + x);
      }
      TW_UNROLL(4)
      for (int64_t x = 0; x < part.width; ++x) ++counts[(int64_t{row[x]} >> shift) - first];
    }
  }

  std::vector<uint32_t> counts_;
  Binning binning_;
  std::vector<uint32_t> copies_;
};

}  // namespace tonewright::core::compat
