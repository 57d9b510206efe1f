#include "api/options.hpp"

#include "runtime/environment.hpp"

namespace tonewright::api {
namespace {

using core::refuse, core::require;

constexpr double max_tiles = 1 << 16;

void choose_bands(core::Image& image, const Options& options, Color usual, int64_t known_bands) {
  const int64_t channels = image.pixels.channels;
  const bool has_alpha =
      options.has_alpha && (channels == 2 || channels == 4) && channels != known_bands;
  image.bands = channels - (has_alpha ? 1 : 0);
  const bool has_one_tone = image.bands == 1 || image.bands == 3;
  if (options.color == Color::luminance && !has_one_tone) {
    refuse("color: luminance needs three colour channels, not %.0f; use channels or linked",
           static_cast<double>(image.bands));
  }
  const Color color = options.color.value_or(usual);
  require(color >= Color::luminance && color <= Color::linked, "color is no Color");
  image.colour = color == Color::linked                      ? core::Colour::linked
                 : color == Color::luminance && has_one_tone ? core::Colour::luminance
                                                             : core::Colour::channels;
  image.is_bgr = options.channel_order == ChannelOrder::bgr;
}

}  // namespace

void refuse_options(const char* function, const Options& options,
                    std::initializer_list<Option> lacked) {
  const bool has_tiles = options.grid && (options.grid->rows != 0 || options.grid->columns != 0);
  // In the order of the enumeration.
  const std::pair<const char*, bool> are_set[] = {{"grid", has_tiles},
                                                  {"window", options.window.has_value()},
                                                  {"sample", options.sample.has_value()},
                                                  {"blend_tiles", !options.blend_tiles},
                                                  {"out_range", options.out_range.has_value()},
                                                  {"amount", options.amount != 1}};
  for (const Option option : lacked) {
    const auto [name, is_set] = are_set[static_cast<int>(option)];
    if (is_set) refuse("%s has no option %s", function, name);
  }
}

core::Range checked(const Range& given, const char* name) {
  const core::Range range{given.low, given.high};
  if (!range.is_proper())
    refuse("%s must be finite and increase, not %g to %g", name, range.low, range.high);
  return range;
}

core::Image image_of(const ConstView& view, const Options& options, Color usual, int64_t bands) {
  configure_once();
  core::Image image;
  image.pixels = readable(view, "image");
  choose_bands(image, options, usual, bands);
  if (options.mask) {
    const ConstView& mask = *options.mask;
    require(mask.type == PixelType::uint8, "mask must be uint8");
    require(mask.rows == view.rows && mask.columns == view.columns &&
                (mask.channels == 1 || mask.channels == view.channels),
            "mask must have the image's rows and columns, and one channel or as many as the image");
    image.mask = readable(mask, "mask");
  }
  if (options.nodata && !std::isnan(*options.nodata)) image.nodata = options.nodata;
  if (options.in_range) image.in_range = checked(*options.in_range, "in_range");
  const core::PixelType type = image.pixels.type;
  const int most_bits = core::is_floating(type) ? 64 : 8 * core::size_of(type);
  if (const int bits = options.bits.value_or(1); bits < 1 || bits > most_bits)
    refuse("bits must be from 1 to %d for %s, not %d", most_bits, core::name_of(type), bits);
  image.bits = options.bits;
  require(options.sample.value_or(1) >= 1, "sample must be at least 1");
  image.sample = options.sample;
  image.check();
  return image;
}

core::Grid grid_of(const core::Image& image, const Options& options, Size usual) {
  const auto [rows, columns] = options.grid.value_or(usual);
  core::Grid grid;
  grid.is_blended = options.blend_tiles;
  if (rows == 0 && columns == 0) return grid;
  if (rows < 1 || columns < 1 || static_cast<double>(rows) * columns > max_tiles)
    refuse("grid must have from 1 to %.0f tiles, not %d by %d", max_tiles, rows, columns);
  const auto fitting = [&](int tiles, int axis) {
    return std::clamp<int64_t>(image.pixels.shape[axis], 1, tiles);
  };
  grid.axes = 2;
  grid.tiles = {1, fitting(rows, 1), fitting(columns, 2)};
  return grid;
}

core::Output output_of(const core::Image& image, core::PixelType type, const Options& options) {
  require(options.amount >= 0 && options.amount <= 1, "amount must be from 0 to 1");
  if (!options.out_range) {
    const bool keeps_type = type == image.pixels.type;
    return {core::nominal_range(type, keeps_type ? image.bits : std::nullopt), keeps_type,
            options.amount};
  }
  const core::Range range = checked(*options.out_range, "out_range");
  if (!core::as_stored(range.low, type) || !core::as_stored(range.high, type)) {
    refuse("out_range must be two values of %s, not %g and %g", core::name_of(type), range.low,
           range.high);
  }
  return {range, false, options.amount};
}

size_t group_of(int channel, size_t groups) {
  if (channel < 0 || static_cast<size_t>(channel) >= groups) {
    if (groups == 1) refuse("channel must be 0 unless each has its own curve, not %d", channel);
    refuse("channel must be from 0 to %.0f, not %d", static_cast<double>(groups - 1), channel);
  }
  return channel;
}

Result::Result(core::Image& image, const View& out, const Options& options)
    : pixels(writable(out, "out")), output(output_of(image, pixels.type, options)) {
  require(pixels.shape == image.pixels.shape && pixels.channels == image.pixels.channels,
          "out must have the image's rows, columns and channels");
  // Windows read pixels that have already been passed.
  if (may_overlap(image.pixels, pixels) && (options.window || !coincide(image.pixels, pixels)))
    image.pixels = copied(image.pixels, image_copy_);
  if (image.mask && may_overlap(*image.mask, pixels)) image.mask = copied(*image.mask, mask_copy_);
}

void configure_once() {
  [[maybe_unused]] static const bool is_done = (core::configure_from_environment(), true);
}

}  // namespace tonewright::api
