// What a program for the 0.2 header may do. It need only compile, as C++17 and as C++20.
#include <cmath>
#include <tonewright/tonewright.hpp>

using namespace tonewright;

// A program's own names, which the header must not make ambiguous.
namespace api {
int version();
}
namespace core {
int version();
}
namespace detail {
int version();
}

int own_names() { return api::version() + core::version() + detail::version(); }

double braces(const std::uint16_t* pixels, std::uint8_t* screen) {
  const ConstView image{pixels, 4, 6};
  const Options all{Size{2, 2},        {},    {},  0.0,   Range{0, 9}, {}, {}, Color::linked,
                    ChannelOrder::bgr, false, 100, false, 0.5};
  clahe({pixels, 4, 6}, {screen, 4, 6}, {3}, all);
  stretch(image, {screen, PixelType::uint8, 4, 6, 1, 8}, {{2, 98}, 3.0}, {no_tiles});
  equalize(image, {screen, 4, 6}, {}, {});
  Curve({0, 1}).apply(image, {screen, 4, 6});
  Curve({0, 1}, {{0, 9}}, {}).apply(image, {screen, 4, 6}, {});
  const Curve from_vector{std::vector<double>{0, 1}};
#if __cplusplus >= 202002L
  octm(image, {screen, 4, 6}, {.max_slope = 3}, {.bits = 12, .amount = 0.5});
#endif
  return Curve::fit({pixels, 4, 6}, {}).values()[0] + from_vector.levels()[0] + log(2.0);
}

double bindings(ConstView image) {
  const auto [levels, counts] = histogram(image);
  const auto [data, type, rows, columns, channels, row_stride, column_stride, channel_stride] =
      image;
  const auto [percentiles, max_slope, sigmas] = Stretch{};
  const auto [low, high] = percentiles;
  const auto [resolution, outliers, limit, weigh_edges] = Warp{};
  Hillock sweeps;
  auto& [delta] = sweeps;
  delta = 2;
  return sweeps.delta + levels[0] + low + high + resolution + static_cast<double>(rows + counts[0]);
}

// `auto` would not compile for a name that had gained an overload.
auto addresses() {
  return [](auto... functions) {
    return sizeof...(functions);
  }(&stretch, &equalize, &clahe, &octm, &warp, &gated_equalize, &hillock, &histogram, &set_threads,
         &get_threads, &Curve::fit, &Curve::apply, &Curve::levels, &Curve::values);
}
void (*const typed)(ConstView, View, const Clahe&, const Options&) = clahe;

static_assert(std::is_same_v<std::variant_alternative_t<0, Method>, Stretch> &&
              std::is_same_v<std::variant_alternative_t<5, Method>, GatedEqualize>);
static_assert(std::is_trivially_copyable_v<View> && std::is_standard_layout_v<View>);
static_assert(std::is_nothrow_copy_constructible_v<Curve> && size_of(pixel_type_of<float>()) == 4);
constexpr Octm constant_parameters{0.25};
constexpr Options constant_options{no_tiles}, copied_options = constant_options;
constexpr Method constant_method = Clahe{3}, copied_method = constant_method;
static_assert(std::is_trivially_copyable_v<Options> && std::is_trivially_copyable_v<Method>);
