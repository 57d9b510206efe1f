// The options and the methods. Include <tonewright/tonewright.hpp>, which includes this.
#pragma once

#include <climits>
#include <iterator>
#include <optional>
#include <string_view>
#include <tuple>
#include <variant>

#include "tonewright/arrays.hpp"

namespace tonewright {

struct Range {
  double low, high;
};
struct Size {
  int rows, columns;
};
inline constexpr Size no_tiles{0, 0};
inline constexpr int no_channels = INT_MIN;

// The two kinds of list below need no heap, so that options and methods can be constexpr.

// Up to 64 integers, as in {2, 8, 8}.
class Integers {
 public:
  static constexpr std::size_t capacity = Shape::max_axes;

  constexpr Integers() = default;
  constexpr Integers(std::initializer_list<int> numbers) {
    for (const int number : numbers) push_back(number);
  }

  constexpr void push_back(int number) {
    if (size_ == capacity) throw std::invalid_argument("a list has at most 64 integers");
    numbers_[size_++] = number;
  }
  constexpr std::size_t size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr const int* begin() const { return numbers_; }
  constexpr const int* end() const { return numbers_ + size_; }

 private:
  std::size_t size_ = 0;
  int numbers_[capacity]{};
};

// The items of a vector or an array of yours. It must last until a plan is made, which copies them.
template <class Item>
class ListView {
 public:
  constexpr ListView() = default;
  // A temporary is refused, since it would be gone by then.
  template <class Items, class = std::enable_if_t<std::is_convertible_v<
                             decltype(std::data(std::declval<Items&>())), const Item*>>>
  constexpr ListView(Items& items) : first_(std::data(items)), size_(std::size(items)) {}

  constexpr std::size_t size() const { return size_; }
  constexpr bool empty() const { return size_ == 0; }
  constexpr const Item* begin() const { return first_; }
  constexpr const Item* end() const { return first_ + size_; }

 private:
  const Item* first_ = nullptr;
  std::size_t size_ = 0;
};

// Map luma and keep the hue; treat each channel on its own; or use one curve for all.
enum class Color { luminance, channels, linked };
enum class ChannelOrder { rgb, bgr };
// Whose weights of red, green and blue make luma.
enum class Luma { bt601, bt709, bt2020 };
// Black and white are 16 and 235 at 8 bits; or the least and the greatest value.
enum class VideoRange { limited, full };

// What all methods share.
struct Options {
  std::optional<Size> grid{};        // tiles with a curve each; 8x8 for clahe, 6x6 for tone_map
  std::optional<Size> window{};      // a curve per pixel: equalize, clahe, match, octm, warp
  std::optional<ConstView> mask{};   // uint8: pixels with 0 are neither counted nor enhanced
  std::optional<double> nodata{};    // this value is ignored and kept, as NaN is
  std::optional<Range> in_range{};   // the input's black and white; reversed, it inverts
  std::optional<int> bits{};         // the data lies in 0..2^bits-1, as does a result of its type
  std::optional<Range> out_range{};  // by default all of an integer type, or 0..1 for floats
  std::optional<Color> color{};
  ChannelOrder channel_order = ChannelOrder::rgb;
  bool has_alpha = true;                 // whether the last of two or four channels is alpha
  std::optional<std::int64_t> sample{};  // measure only about this many pixels
  bool blend_tiles = true;
  double amount = 1;  // from 0 to 1: mixes the result with the input
  // In place of `grid`, as for a volume: the tiles along each axis of space, or along all.
  Integers tiles{};
  // In place of `in_range`: one for each channel, if each is treated on its own.
  ListView<Range> channel_ranges{};
  // The result's type. By default it is the image's, or that of `out` if there is no plan.
  std::optional<PixelType> out_dtype{};
  // May be no_channels. By default two axes are grey, and a third of 1 to 4 has the channels.
  std::optional<int> channel_axis{};
  Integers batch_axis{};         // each image along these is enhanced on its own
  std::optional<int> threads{};  // the most that a call may use
  std::optional<Luma> luma{};    // by default bt601 (tone_map: bt709), or a curve's own
  // The image is a YUV frame, by FFmpeg's name for its layout, such as "nv12" or "yuv420p10le".
  std::string_view pixel_format{};
  std::optional<VideoRange> video_range{};  // by default limited, except for the "yuvj" formats
};

// How a VideoEnhancer moves its curves.
struct VideoOptions {
  double settle = 8;         // the frames over which it follows a change; 1 is at once
  bool follow_fades = true;  // whether a fade shows, or is made up for
};

// The parameters of each method. Infinity lifts a max_slope, clip_limit or max_mean_shift.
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
  bool published = false;  // stretches only the outer knots, as the paper does
};
struct GatedEqualize {
  double strength = 1, threshold = 0.04, stretch = 1;
  std::optional<double> black{}, white{};
  double min_uniform = 0.25;
};
struct Hillock {
  double delta = 1;
  int refine = 0;  // iterations toward the optimum
};
struct Automatic {
  double strength = 1;
};
struct Photo {
  double strength = 1;
};
struct Document {};
struct Match {
  // It is measured when a plan is made, and not needed afterwards.
  std::optional<ConstView> reference{};
};
struct SoftEqualize {
  enum class Norm { l2, l1 };
  double uniformity = 1, smoothing = 0;
  bool weighted = false;
  Norm norm = Norm::l2;
  std::optional<double> black{}, white{};
  double stretch = 0;
  bool published = false;  // weighs by raw variances, as the paper does
};
struct SplitEqualize {
  enum class At { mean, median, valleys };
  At at = At::mean;
  std::optional<double> max_slope{};
};
struct WeightedEqualize {
  double exponent = 0.5, upper = 0.5, lower = 0.025;
  std::optional<double> max_slope{};
};
struct Zscale {
  double contrast = 0.25;
};
struct Midtone {
  double sigmas = 2.8, target = 0.25;
};
struct Asinh {
  double softening = 0.1;
  Range percentiles{0.25, 99.75};
};

struct ToneMap {
  double exposure = 0, detail = 0.5, saturation = 1;  // the first is in stops
};

// Fixed curves. Positions are in the image's own units.
struct Negative {};
struct Log {
  double compression = 255;
};
struct InverseLog {
  double compression = Log{}.compression;
};
struct Gamma {
  double gamma = 1, gain = 1;
};
struct Adjust {
  double brightness = 0, contrast = 1;  // the first is a fraction of the range
};
struct Sigmoid {
  double gain = 5, middle = 0.5;  // the second is a fraction of the range
};
struct Threshold {
  double level = 0;
};
struct Piecewise {
  struct Point {
    double input, output;
  };
  ListView<Point> points{};  // in order of input
};
struct SliceLevels {
  double low = 0, high = 0;
  bool keep = true;
  std::optional<double> highlight{};
};
struct BlackWhiteStretch {
  std::optional<double> black{}, white{};
  double black_slope = 0.5, white_slope = 0.5;
};
struct BitPlanes {
  // One gives that plane in black and white, and a list the image with only those bits.
  std::variant<int, Integers> planes = -1;
};

using Method =
    std::variant<Stretch, Equalize, Clahe, Octm, Warp, GatedEqualize, Hillock, Automatic, Photo,
                 Document, Match, SoftEqualize, SplitEqualize, WeightedEqualize, Zscale, Midtone,
                 Asinh, Negative, Log, InverseLog, Gamma, Threshold, Piecewise, SliceLevels,
                 BlackWhiteStretch, BitPlanes, Adjust, Sigmoid, ToneMap>;

// A structured binding of these two gives the members that they had in version 0.2.
template <std::size_t Index, class Given,
          std::enable_if_t<std::is_same_v<std::decay_t<Given>, Warp>, int> = 0>
constexpr auto& get(Given&& given) {
  return std::get<Index>(
      std::tie(given.resolution, given.outliers, given.max_slope, given.weigh_edges));
}
template <std::size_t Index, class Given,
          std::enable_if_t<std::is_same_v<std::decay_t<Given>, Hillock>, int> = 0>
constexpr auto& get(Given&& given) {
  return given.delta;
}

}  // namespace tonewright

template <>
struct std::tuple_size<tonewright::Warp> : std::integral_constant<std::size_t, 4> {};
template <std::size_t Index>
struct std::tuple_element<Index, tonewright::Warp> {
  using type = std::conditional_t<Index == 3, bool, double>;
};
template <>
struct std::tuple_size<tonewright::Hillock> : std::integral_constant<std::size_t, 1> {};
template <>
struct std::tuple_element<0, tonewright::Hillock> {
  using type = double;
};
