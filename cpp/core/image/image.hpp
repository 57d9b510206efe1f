// An image as the caller describes it: its pixels, which of them count, and what its channels mean.
#pragma once

#include <optional>

#include "core/image/frame.hpp"
#include "core/image/source.hpp"
#include "core/ranges.hpp"
#include "runtime/memory.hpp"
#include "tonewright/parameters.hpp"

namespace tonewright::core {

// Where the pixels lie in a larger image. Those outside `core` only supply neighbours.
struct Chunk {
  Index3 start, whole;
  Box core;
};

// A weight for each pixel, from 0 to `largest`.
struct Weights {
  View values;
  double largest;
};

LumaWeights weights_of(Luma luma);

// To measure about `sample` pixels, one in this many is read.
int64_t sampling_step(const Index3& whole, std::optional<int64_t> sample);

// The planes that are counted together and mapped by one curve are a group.
struct Image {
  View pixels;
  // The channels that are enhanced. If there is one more, it is alpha.
  int64_t bands = 1;
  // With one band, luminance is just grey.
  Color color = Color::luminance;
  bool is_bgr = false;
  Luma luma = Luma::bt601;

  // Bytes, with the channels of the pixels or one for all. Non-zero takes part, or stays out.
  std::optional<View> mask, hidden;
  std::optional<double> nodata;
  std::optional<Weights> weights;

  // Black and white, so that it may be reversed.
  std::optional<Range> in_range;
  // If each group has an in_range of its own: all of them, and `in_range` is the first.
  List<Range> channel_ranges;
  std::optional<int> bits;
  std::optional<Chunk> chunk;
  // About how many pixels of the whole image to measure, if not all.
  std::optional<int64_t> sample;
  // See Source.
  std::optional<Range> assumed{};
  bool skips_transparent = false, is_light = false;
  // If the pixels are the luma of a YUV frame.
  std::optional<Frame> frame{};

  // Refuses an image whose parts do not fit together. Nothing below may be asked of such a one.
  void check() const;

  bool has_luma() const { return color == Color::luminance && bands == 3; }
  bool has_colors() const { return has_luma() || frame; }
  // Until it is staged, its three channels are then all the luma.
  bool needs_rgb() const { return frame && frame->needs_rgb; }
  bool has_alpha() const { return pixels.channels > bands; }
  int64_t group_count() const { return color == Color::channels ? bands : 1; }
  int64_t planes_in_group() const { return color == Color::linked ? bands : 1; }
  Index3 whole() const { return chunk ? chunk->whole : pixels.shape; }
  Box core() const { return chunk ? chunk->core : Box{{}, pixels.shape}; }
  // A value that the type cannot hold marks no pixel.
  std::optional<double> stored_nodata() const;

  Source channel(int64_t channel) const;
  List<Source> planes(int64_t group) const;
  // The same samples as one wide grey plane, if they are interleaved channels. That is faster, for
  // work that does not care where they are.
  std::optional<Source> interleaved() const;
  int64_t sampling_step() const { return core::sampling_step(whole(), sample); }
};

// A row's channels side by side as one channel, if the strides allow it.
std::optional<View> as_one_channel(const View& view);
// The same part of a view that is so many times as wide.
Box widened(Box box, int64_t times);

}  // namespace tonewright::core
