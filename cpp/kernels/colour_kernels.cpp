#include "kernels/colour_kernels.hpp"

#include "kernels/arithmetic.hpp"

namespace tonewright::TW_TARGET {
namespace {

constexpr double red_weight = 0.299;
constexpr double blue_weight = 0.114;
// As fractions of the range: the e of Recolouring, and what keeps a grey pixel from giving 0 / 0.
constexpr double noise_floor = 1.0 / 128;
constexpr double tiny = 1e-6;

template <int size>
void split_sized(const uint8_t* __restrict pixels, uint8_t* __restrict first,
                 uint8_t* __restrict second, uint8_t* __restrict third, int length) {
  for (int i = 0; i < length; ++i) {
    first[i] = pixels[size * i];
    second[i] = pixels[size * i + 1];
    third[i] = pixels[size * i + 2];
  }
}

void split(const uint8_t* pixels, int pixel_size, uint8_t* const planes[3], int length) {
  (pixel_size == 3 ? split_sized<3> : split_sized<4>)(pixels, planes[0], planes[1], planes[2],
                                                      length);
}

template <int size>
void merge_sized(const uint8_t* __restrict first, const uint8_t* __restrict second,
                 const uint8_t* __restrict third, uint8_t* __restrict pixels, int length) {
  for (int i = 0; i < length; ++i) {
    if constexpr (size == 4 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) {
      // Whole words, since a store with gaps cannot be vectorised.
      const uint32_t alpha = read_unaligned<uint32_t>(pixels + 4 * i) & 0xff000000;
      write_unaligned<uint32_t>(pixels + 4 * i, alpha | first[i] | second[i] << 8 | third[i] << 16);
    } else {
      pixels[size * i] = first[i];
      pixels[size * i + 1] = second[i];
      pixels[size * i + 2] = third[i];
    }
  }
}

void merge(const uint8_t* const planes[3], uint8_t* pixels, int pixel_size, int length) {
  (pixel_size == 3 ? merge_sized<3> : merge_sized<4>)(planes[0], planes[1], planes[2], pixels,
                                                      length);
}

// Luma is green plus weighted differences, so that a grey pixel is exactly its own luma.
template <class Real>
Real luma_of(Real red, Real green, Real blue) {
  return green + (Real(red_weight) * (red - green) + Real(blue_weight) * (blue - green));
}

// The same with 8 fractional bits.
uint16_t fine_luma(uint8_t red, uint8_t green, uint8_t blue) {
  const auto part = [green](uint8_t other, double weight) {
    return scale_q15(static_cast<int16_t>((other - green) * 128),
                     static_cast<int16_t>(weight * 65536));
  };
  return static_cast<uint16_t>(green * 256 + part(red, red_weight) + part(blue, blue_weight));
}

void byte_luma(const uint8_t* const rgb[3], uint8_t* __restrict tones, int length) {
  const uint8_t *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  for (int i = 0; i < length; ++i) {
    tones[i] = static_cast<uint16_t>(fine_luma(red[i], green[i], blue[i]) + 128) >> 8;
  }
}

template <class Real>
void luma(const Real* const rgb[3], Real* __restrict tones, int length, bool whole) {
  const Real *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  // Infinities are made finite, or their differences would be NaN.
  constexpr auto huge = static_cast<Real>(sizeof(Real) == 4 ? 0x1p126 : 0x1p1022);
  for (int i = 0; i < length; ++i) {
    tones[i] = luma_of(clamp(red[i], -huge, huge), clamp(green[i], -huge, huge),
                       clamp(blue[i], -huge, huge));
  }
  for (int i = 0; whole && i < length; ++i) tones[i] = round_down(tones[i] + Real(0.5));
}

template <class Real>
class Recolourer {
 public:
  explicit Recolourer(const Recolouring& how)
      : low_(Real(how.low)),
        high_(Real(how.high)),
        black_(Real(how.black)),
        saturation_(Real(how.saturation)),
        floor_(Real((how.high - how.low) * noise_floor)),
        tiny_(Real((how.high - how.low) * tiny)) {}

  // Arranged so that a pixel whose luma stays as it is comes back to the last bit.
  void move(Real& red, Real& green, Real& blue, Real before, Real after) const {
    const Real grey = luma_of(red, green, blue);
    const Real lift = after - before;
    const Real target = clamp(grey + lift, low_, high_);
    const Real wanted =
        saturation_ * ((after - low_) + floor_) / (greater(before - black_, Real(0)) + floor_);
    const Real room_above =
        ((high_ - target) + tiny_) / ((greater(red, greater(green, blue)) - grey) + tiny_);
    const Real room_below =
        ((target - low_) + tiny_) / ((grey - lesser(red, lesser(green, blue))) + tiny_);
    const Real extra = lesser(wanted, lesser(room_above, room_below)) - 1;
    red += lift + extra * (red - grey);
    green += lift + extra * (green - grey);
    blue += lift + extra * (blue - grey);
  }

 private:
  Real low_, high_, black_, saturation_, floor_, tiny_;
};

template <class Tone, class Real, class Enter, class Leave>
void recolour_run(const Tone* const rgb[3], const Tone* __restrict before,
                  const Tone* __restrict after, Tone* __restrict reds, Tone* __restrict greens,
                  Tone* __restrict blues, int length, const Recolourer<Real> recolourer,
                  Enter enter, Leave leave) {
  const Tone *const red_in = rgb[0], *const green_in = rgb[1], *const blue_in = rgb[2];
  for (int i = 0; i < length; ++i) {
    Real red = enter(red_in[i]), green = enter(green_in[i]), blue = enter(blue_in[i]);
    recolourer.move(red, green, blue, enter(before[i]), after[i]);
    reds[i] = leave(red);
    greens[i] = leave(green);
    blues[i] = leave(blue);
  }
}

void byte_recolour(const uint8_t* const rgb[3], const uint8_t* before, const uint8_t* after,
                   uint8_t* const out[3], int length, const Recolouring& how) {
  recolour_run(
      rgb, before, after, out[0], out[1], out[2], length, Recolourer<float>(how),
      [](uint8_t sample) { return static_cast<float>(sample); },
      [](float value) {
        return static_cast<uint8_t>(static_cast<int32_t>(clamp(value + 0.5F, 0.F, 255.F)));
      });
}

template <class Real>
void recolour(const Real* const rgb[3], const Real* before, const Real* after, Real* const out[3],
              int length, const Recolouring& how) {
  const auto in_low = Real(how.in_low), in_high = Real(how.in_high), low = Real(how.low);
  const auto scale = Real((how.high - how.low) / (how.in_high - how.in_low));
  const bool same_range = how.in_low == how.low && how.in_high == how.high;
  const Real from = same_range ? 0 : in_low, to = same_range ? 0 : low;
  recolour_run(
      rgb, before, after, out[0], out[1], out[2], length, Recolourer<Real>(how),
      [=](Real sample) { return (clamp(sample, in_low, in_high) - from) * scale + to; },
      [](Real value) { return value; });
}

}  // namespace

TW_DEFINE_KERNELS(ColourKernels, colour_kernels){split,
                                                 merge,
                                                 byte_luma,
                                                 byte_recolour,
                                                 {luma<float>, recolour<float>},
                                                 {luma<double>, recolour<double>}};

}  // namespace tonewright::TW_TARGET
