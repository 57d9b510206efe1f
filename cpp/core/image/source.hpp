// One plane of tones to measure or map: a channel, or the luma of three, and which pixels count.
#pragma once

#include <exception>
#include <optional>

#include "core/image/patches.hpp"
#include "core/image/view.hpp"
#include "core/ranges.hpp"
#include "simd/kernels/color_kernels.hpp"

namespace tonewright::core {

enum class ToneKind { channel, luma_rgb, luma_bgr };

struct WrongAssumption : std::exception {};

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

  // One pixel in this many is read; see for_each_run.
  int64_t step = 1;

  // For channels that lie side by side as one wide plane: how many, and whether the last is alpha,
  // which then takes no part. A mask may have just one flag for them all.
  int interleaved = 1;
  bool has_alpha = false;

  // Whether pixels take no part if their last channel is zero.
  bool skips_transparent = false;

  LumaWeights luma_weights{};
  // The luma of integers is rounded, but for linear light, whose shadows lie within a few steps.
  bool is_light = false;
  // For luma: gives the samples of one of its planes instead, of the very pixels that have a luma.
  std::optional<int> shown_plane{};

  // For floats that were not measured: where the valid ones are taken to lie.
  std::optional<Range> assumed{};

  // The first channel, with all of its pixels.
  static Source of(const View& pixels) {
    return {pixels, ToneKind::channel, 0, {}, {}, {}, {}, pixels.shape, {{}, pixels.shape}};
  }

  // Whether work that cannot join its rows is better done on its columns. All chunks agree on that.
  bool is_narrow() const { return whole[2] <= 16 && whole[1] >= 1024 && interleaved == 1; }
  Source transposed() const {
    Source turned = *this;
    turned.pixels = pixels.transposed();
    if (mask) turned.mask = mask->transposed();
    if (hidden) turned.hidden = hidden->transposed();
    for (Index3* const each : {&turned.origin, &turned.whole, &turned.core.begin, &turned.core.end})
      *each = core::transposed(*each);
    return turned;
  }

  // For float16: the same pixels as the integers that their bits are. None of them is nodata.
  Source as_words() const {
    Source words = *this;
    words.pixels.type = PixelType::uint16;
    words.nodata.reset();
    words.assumed.reset();
    return words;
  }

  bool is_luma() const { return kind != ToneKind::channel; }
  int plane_count() const { return is_luma() ? 3 : 1; }

  // The channel that holds a plane. The planes of luma are red, green and blue.
  int64_t channel_of(int plane) const {
    if (!is_luma()) return channel;
    return kind == ToneKind::luma_bgr ? 2 - plane : plane;
  }

  bool is_marked() const { return mask || hidden || nodata || has_alpha || skips_transparent; }
  bool all_valid() const { return !is_marked() && !is_floating(pixels.type); }
  // Throws if valid tones were found elsewhere than is assumed.
  void confirm(const Range& found) const {
    if (assumed && (found.low < assumed->low || found.high > assumed->high))
      throw WrongAssumption{};
  }
  // About how many pixels are read.
  int64_t pixels_read() const { return (core.pixel_count() + step - 1) / step; }

  // The patch as a single row, if each of its rows goes on where the one before it ends. That makes
  // for long runs, but their columns are no longer positions in the image.
  Patch joined(const Patch& patch) const {
    const bool joins = step == 1 && patch.right - patch.left == pixels.shape[2] &&
                       pixels.is_gapless() && (!mask || mask->is_gapless()) &&
                       (!hidden || hidden->is_gapless());
    return joins ? Patch{patch.z, patch.top, patch.top + 1, 0, patch.pixel_count()} : patch;
  }
};

// Calls visit(y, x, length) for the pixels of the patch that the source reads: `length` of them, a
// step apart, from column x on.
//
// Which they are depends only on where they lie in the whole image. Every stretch of a row starts
// at an offset of its own, from a sequence that never repeats, so no pattern keeps time with them.
template <class Visit>
void for_each_run(const Source& source, const Patch& patch, int longest, Visit&& visit) {
  const int64_t step = source.step;
  if (step == 1) return for_each_run(patch, longest, visit);
  // The golden ratio and the root of 2, without their whole parts, in units of 2^-64.
  constexpr uint64_t each_row = 0x9e3779b97f4a7c15, each_stretch = 0x6a09e667f3bcc909;
  const int64_t stretch_length = 128 * step, shift = source.origin[2];
  const int64_t left = shift + patch.left, right = shift + patch.right;
  const int64_t first_row = (source.origin[0] + patch.z) * source.whole[1] + source.origin[1];
  for (int64_t stretch = left / stretch_length; stretch * stretch_length < right; ++stretch) {
    const int64_t begin = std::max(left, stretch * stretch_length);
    const int64_t end = std::min(right, (stretch + 1) * stretch_length);
    const int64_t phase = begin % step, all = (end - begin) / step, spare = (end - begin) % step;
    for (int64_t y = patch.top; y < patch.bottom; ++y) {
      const uint64_t turn =
          uint64_t(first_row + y + 1) * each_row + uint64_t(stretch) * each_stretch;
      int64_t skipped = int64_t((turn >> 32) * uint64_t(step) >> 32) - phase;
      if (skipped < 0) skipped += step;
      const auto length = static_cast<int>(all + int64_t{skipped < spare});
      if (length > 0) visit(y, begin + skipped - shift, length);
    }
  }
}

}  // namespace tonewright::core
