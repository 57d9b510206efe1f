#include "core/image/image.hpp"

#include "core/errors.hpp"

namespace tonewright::core {
namespace {

constexpr int64_t max_samples = int64_t{1} << 48, most_interleaved = 1 << 20;

void check_flags(const std::optional<View>& flags, const View& pixels) {
  require(!flags || (flags->type == PixelType::uint8 && flags->shape == pixels.shape &&
                     (flags->channels == 1 || flags->channels == pixels.channels)),
          "a mask must be boolean and shaped like the pixels");
}

void check_chunk(const Chunk& chunk, const Index3& shape) {
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t start = chunk.start[axis], whole = chunk.whole[axis];
    require(start >= 0 && whole >= 0 && whole <= max_samples && start <= whole - shape[axis],
            "a chunk must lie within the whole");
    const int64_t begin = chunk.core.begin[axis], end = chunk.core.end[axis];
    require(begin >= 0 && begin <= end && end <= shape[axis], "a core must lie within its chunk");
  }
}

bool has_factors(int64_t number) {
  for (int64_t factor = 2; factor * factor <= number; ++factor) {
    if (number % factor == 0) return true;
  }
  return false;
}

std::optional<View> for_each_channel(std::optional<View> flags) {
  if (flags && flags->channels == 1) flags->channel_stride = 0;
  return flags;
}

}  // namespace

void Image::check() const {
  double size = static_cast<double>(pixels.channels);
  for (const int64_t length : pixels.shape) size *= static_cast<double>(length);
  require(size <= max_samples, "an image may have at most 2**48 samples");
  require(bands > 0 && (bands == pixels.channels || bands == pixels.channels - 1),
          "bands must be all of the channels, or all but alpha");
  require(color != Color::luminance || bands == 1 || bands == 3,
          "luminance needs one band or three");
  check_flags(mask, pixels);
  check_flags(hidden, pixels);
  require(!weights || weights->values.shape == pixels.shape, "weights must match the pixels");
  require(!in_range || in_range->ascending().is_proper(), "in_range must be finite and not empty");
  require(channel_ranges.empty() || (in_range && int64_t(channel_ranges.size()) == group_count()),
          "expected an in_range for each group of planes");
  for (const Range& range : channel_ranges)
    require(range.ascending().is_proper(), "in_range must be finite and not empty");
  require(!bits || (*bits >= 1 && *bits <= 64), "bits must be from 1 to 64");
  if (chunk) check_chunk(*chunk, pixels.shape);
}

std::optional<double> Image::stored_nodata() const {
  return nodata ? as_stored(*nodata, pixels.type) : std::nullopt;
}

Source Image::channel(int64_t channel) const {
  Source source{pixels,
                ToneKind::channel,
                channel,
                for_each_channel(mask),
                for_each_channel(hidden),
                stored_nodata(),
                chunk ? chunk->start : Index3{},
                whole(),
                core()};
  source.luma_weights = weights_of(luma);
  source.is_light = is_light;
  source.assumed = assumed;
  source.skips_transparent = skips_transparent;
  return source;
}

List<Source> Image::planes(int64_t group) const {
  require(group >= 0 && group < group_count(), "no such group of planes");
  List<Source> all(planes_in_group(), channel(group));
  for (size_t plane = 1; plane < all.size(); ++plane) all[plane].channel = int64_t(plane);
  if (has_luma()) all[0].kind = is_bgr ? ToneKind::luma_bgr : ToneKind::luma_rgb;
  return all;
}

std::optional<Source> Image::interleaved() const {
  const int64_t channels = pixels.channels;
  const std::optional<View> wide = as_one_channel(pixels);
  if (color != Color::linked || bands == 1 || !wide || skips_transparent ||
      channels > most_interleaved || (has_alpha() && channels != 4))
    return {};
  Source all = channel(0);
  all.pixels = *wide;
  all.origin[2] *= channels;
  all.whole[2] *= channels;
  all.core = widened(all.core, channels);
  all.has_alpha = has_alpha();
  for (std::optional<View>* const flags : {&all.mask, &all.hidden}) {
    if (!*flags) continue;
    if ((*flags)->channels > 1) {
      *flags = as_one_channel(**flags);
      if (!*flags) return {};
    } else {
      all.interleaved = static_cast<int>(channels);
    }
  }
  return all;
}

LumaWeights weights_of(Luma luma) {
  constexpr LumaWeights all[] = {{}, {0.2126, 0.0722}, {0.2627, 0.0593}};
  return all[static_cast<int>(luma)];
}

int64_t sampling_step(const Index3& whole, std::optional<int64_t> sample) {
  if (!sample) return 1;
  require(*sample >= 1, "sample must be at least 1");
  const double size = double(whole[0]) * double(whole[1]) * double(whole[2]);
  const double wanted = std::clamp(size / double(*sample), 1.0, 0x1p31);
  // Along a row, a prime step visits every phase of any pattern but those of its own multiples.
  auto below = static_cast<int64_t>(wanted), above = below + 1;
  while (has_factors(below)) --below;
  while (has_factors(above)) ++above;
  return wanted * wanted < double(below) * double(above) ? below : above;
}

Box widened(Box box, int64_t times) {
  box.begin[2] *= times;
  box.end[2] *= times;
  return box;
}

std::optional<View> as_one_channel(const View& view) {
  if (view.channels == 1) return view;
  if (view.strides[2] != view.channels * view.channel_stride) return std::nullopt;
  View wide = view;
  wide.shape[2] *= view.channels;
  wide.strides[2] = view.channel_stride;
  wide.channels = 1;
  return wide;
}

}  // namespace tonewright::core
