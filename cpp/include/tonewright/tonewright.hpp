// Tonewright: contrast enhancement for images of any pixel type. The manual's page is docs/cpp.md.
//
// Names, defaults and results are those of the Python package. A bad argument throws
// std::invalid_argument, which names it, before anything is written. Any thread may make any call.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>
#include <variant>
#include <vector>

// Defined only while a shared library is built.
#if !defined(TONEWRIGHT_EXPORT)
#define TONEWRIGHT_EXPORT
#endif

namespace tonewright {

enum class PixelType {
  uint8,
  int8,
  uint16,
  int16,
  uint32,
  int32,
  uint64,
  int64,
  float16,
  float32,
  float64
};

// In bytes.
constexpr std::int64_t size_of(PixelType type) {
  const int rank = static_cast<int>(type);
  return rank < 0 || rank > 10 ? 0 : rank < 8 ? 1 << rank / 2 : 2 << (rank - 8);
}

template <class Sample>
constexpr PixelType pixel_type_of() {
  constexpr auto size = sizeof(Sample);
  static_assert(std::is_arithmetic_v<Sample> && size <= 8, "pixels are numbers of up to 64 bits");
  static_assert(!std::is_same_v<std::remove_cv_t<Sample>, char>,
                "char is signed on some machines and not on others: pass a PixelType");
  constexpr int rank = size == 1 ? 0 : size == 2 ? 1 : size == 4 ? 2 : 3;
  return static_cast<PixelType>(
      std::is_floating_point_v<Sample> ? 7 + rank : 2 * rank + std::is_signed_v<Sample>);
}

// A number of any integer type, which braces would otherwise refuse to narrow.
struct Count {
  template <class Integer, class = std::enable_if_t<std::is_integral_v<Integer>>>
  constexpr Count(Integer given) : value(static_cast<std::int64_t>(given)) {}
  std::int64_t value;
};

// Pixels in memory that you own, in the machine's byte order. Use View or ConstView.
template <class Void>
struct BasicView {
  Void* data;
  PixelType type;
  std::int64_t rows, columns, channels;
  // In bytes, and perhaps negative. Change them to describe planar or flipped pixels.
  std::int64_t row_stride, column_stride, channel_stride;

  // Interleaved channels. A row takes `row_bytes`; the default is for rows without padding.
  BasicView(Void* first, PixelType pixel_type, Count row_count, Count column_count,
            Count channel_count = 1, Count row_bytes = 0)
      : data(first),
        type(pixel_type),
        rows(row_count.value),
        columns(column_count.value),
        channels(channel_count.value),
        row_stride(row_bytes.value != 0 ? row_bytes.value : columns * channels * size_of(type)),
        column_stride(channels * size_of(type)),
        channel_stride(size_of(type)) {}

  template <class Sample>
  BasicView(Sample* first, Count row_count, Count column_count, Count channel_count = 1,
            Count row_bytes = 0)
      : BasicView(first, pixel_type_of<Sample>(), row_count, column_count, channel_count,
                  row_bytes) {}

  // A View serves as a ConstView.
  template <class Other, class = std::enable_if_t<std::is_convertible_v<Other*, Void*>>>
  BasicView(const BasicView<Other>& view)
      : data(view.data),
        type(view.type),
        rows(view.rows),
        columns(view.columns),
        channels(view.channels),
        row_stride(view.row_stride),
        column_stride(view.column_stride),
        channel_stride(view.channel_stride) {}
};
using View = BasicView<void>;
using ConstView = BasicView<const void>;

struct Range {
  double low, high;
};
struct Size {
  int rows, columns;
};
inline constexpr Size no_tiles{0, 0};

// Map luma and keep the hue; treat each channel on its own; or use one curve for all.
enum class Color { luminance, channels, linked };
enum class ChannelOrder { rgb, bgr };

// What all methods share. The result's type is that of the view it is written to.
struct Options {
  std::optional<Size> grid{};        // tiles with a curve each; by default only clahe has 8x8
  std::optional<Size> window{};      // a curve for each pixel; for equalize, clahe and octm
  std::optional<ConstView> mask{};   // uint8: pixels with 0 are neither counted nor enhanced
  std::optional<double> nodata{};    // this value is ignored and kept, as NaN is
  std::optional<Range> in_range{};   // the input's black and white
  std::optional<int> bits{};         // the data lies in 0..2^bits-1, as does a result of its type
  std::optional<Range> out_range{};  // by default all of an integer type, or 0..1 for floats
  std::optional<Color> color{};
  ChannelOrder channel_order = ChannelOrder::rgb;
  bool has_alpha = true;                 // whether the last of two or four channels is alpha
  std::optional<std::int64_t> sample{};  // measure only about this many pixels
  bool blend_tiles = true;
  double amount = 1;  // from 0 to 1: mixes the result with the input
};

// The parameters of each method. Infinity lifts a limit of Stretch, Clahe or Octm.
struct Stretch {
  Range percentiles{1, 99};
  std::optional<double> max_slope{};  // by default none for one curve, and 3 for tiles
  std::optional<double> sigmas{};     // about the mean, in place of the percentiles
};
struct Equalize {};
struct Clahe {
  double clip_limit = 2;
};
struct Octm {
  double min_slope = 0.5, max_slope = 2, rare = 1e-5, max_mean_shift = 0.1;
};
struct Warp {
  double resolution = 0.02, outliers = 0.01, max_slope = 5;
  bool weigh_edges = false;
};
struct GatedEqualize {
  double strength = 1, threshold = 0.04, stretch = 1;
  std::optional<double> black{}, white{};
  double min_uniform = 0.25;
};
struct Hillock {
  double delta = 1;
};

// `out` has the image's rows, columns and channels. It may be the image itself.
TONEWRIGHT_EXPORT void stretch(ConstView image, View out, const Stretch& = {}, const Options& = {});
TONEWRIGHT_EXPORT void equalize(ConstView image, View out, const Equalize& = {},
                                const Options& = {});
TONEWRIGHT_EXPORT void clahe(ConstView image, View out, const Clahe& = {}, const Options& = {});
TONEWRIGHT_EXPORT void octm(ConstView image, View out, const Octm& = {}, const Options& = {});
TONEWRIGHT_EXPORT void warp(ConstView image, View out, const Warp& = {}, const Options& = {});
TONEWRIGHT_EXPORT void gated_equalize(ConstView image, View out, const GatedEqualize& = {},
                                      const Options& = {});
TONEWRIGHT_EXPORT void hillock(ConstView image, View out, const Hillock& = {}, const Options& = {});

struct Histogram {
  // Where values lie between the levels, a level counts those below it.
  std::vector<double> levels;
  // One for each level; with a grid, for each level of each tile, row by row.
  std::vector<std::int64_t> counts;
};

// Of a grey image, of luma, or of linked channels; or that of one `channel`, if each has its own.
TONEWRIGHT_EXPORT Histogram histogram(ConstView image, const Options& = {}, int channel = 0);

using Method = std::variant<Stretch, Equalize, Clahe, Octm, Warp, GatedEqualize>;

// A mapping of tones; a fitted one may have a curve for each tile, and for each channel. It never
// changes, so copies are cheap and threads can share it.
class Curve {
 public:
  // The outputs at even levels over `in_range`. Both ranges are by default 0..values.size()-1.
  // An `out_range` that is given is laid over the range of each result.
  TONEWRIGHT_EXPORT explicit Curve(const std::vector<double>& values,
                                   std::optional<Range> in_range = {},
                                   std::optional<Range> out_range = {});
  // Declared so that a move copies, and leaves no curve empty.
  Curve(const Curve&) = default;
  Curve& operator=(const Curve&) = default;

  // `out_type` is by default the image's.
  TONEWRIGHT_EXPORT static Curve fit(ConstView image, const Method& method, const Options& = {},
                                     std::optional<PixelType> out_type = {});

  // Takes all options but those that say how to fit: grid, window, sample and blend_tiles.
  TONEWRIGHT_EXPORT void apply(ConstView image, View out, const Options& = {}) const;

  // The curve is straight between its levels. Values are laid out as a Histogram's counts are.
  TONEWRIGHT_EXPORT std::vector<double> levels(int channel = 0) const;
  TONEWRIGHT_EXPORT std::vector<double> values(int channel = 0) const;

 private:
  struct State;
  explicit Curve(State state);
  std::shared_ptr<const State> state_;
};

// The threads that a call may use, for the whole process. 0 restores the default: as many as the
// process has CPUs for. Results never depend on it.
TONEWRIGHT_EXPORT void set_threads(int count);
TONEWRIGHT_EXPORT int get_threads();

}  // namespace tonewright
