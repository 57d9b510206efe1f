// One plane of tones to measure or map: a channel, or the luma of three, and which pixels count.
#pragma once

#include <optional>

#include "image/patches.hpp"
#include "image/view.hpp"

namespace tonewright {

enum class ToneKind { channel, luma_rgb, luma_bgr };

struct Source {
  View pixels;
  ToneKind kind = ToneKind::channel;
  int64_t channel = 0;         // for ToneKind::channel; luma reads the first three
  std::optional<View> mask;    // bytes, shaped like `pixels`: non-zero takes part
  std::optional<View> hidden;  // the same, but non-zero stays out
  std::optional<double> nodata;

  // For a chunk of a larger image: where `pixels` starts in it, its whole shape, and the part of
  // `pixels` to count (the rest only supplies neighbours).
  Index3 origin{};
  Index3 whole{};
  Box core{};

  // The first channel, with all of its pixels.
  static Source of(const View& pixels) {
    return {pixels, ToneKind::channel, 0, {}, {}, {}, {}, pixels.shape, {{}, pixels.shape}};
  }

  bool is_luma() const { return kind != ToneKind::channel; }
  int plane_count() const { return is_luma() ? 3 : 1; }

  // The channel that holds a plane. The planes of luma are red, green and blue.
  int64_t channel_of(int plane) const {
    if (!is_luma()) return channel;
    return kind == ToneKind::luma_bgr ? 2 - plane : plane;
  }

  bool all_valid() const { return !mask && !hidden && !nodata && !is_floating(pixels.type); }
};

}  // namespace tonewright
