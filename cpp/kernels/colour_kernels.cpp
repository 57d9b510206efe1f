#include "kernels/colour_kernels.hpp"

#include "kernels/byte_colour.hpp"

namespace tonewright::TW_TARGET {
namespace {

// As a fraction of the range: keeps a grey pixel from giving 0 / 0.
constexpr double tiny = 1e-6;

// Luma is green plus weighted differences, so that a grey pixel is exactly its own luma.
template <class Real>
Real luma_of(Real red, Real green, Real blue) {
  return green + (Real(red_weight) * (red - green) + Real(blue_weight) * (blue - green));
}

template <class Real>
void whole_luma(const Real* const rgb[3], Real* __restrict tones, int length) {
  const Real *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  for (int i = 0; i < length; ++i) {
    tones[i] = round_down(luma_of(red[i], green[i], blue[i]) + Real(0.5));
  }
}

template <class Real>
bool luma(const Real* const rgb[3], Real* __restrict tones, int length) {
  const Real *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  Flag<Real> others = 0;
  for (int i = 0; i < length; ++i) {
    tones[i] = luma_of(red[i], green[i], blue[i]);
    others |= flag<Real>(!is_finite(tones[i]));
  }
  // Infinities are made finite, or their differences would be NaN.
  constexpr auto huge = static_cast<Real>(sizeof(Real) == 4 ? 0x1p126 : 0x1p1022);
  for (int i = 0; others != 0 && i < length; ++i) {
    const Real bounded = luma_of(clamp(red[i], -huge, huge), clamp(green[i], -huge, huge),
                                 clamp(blue[i], -huge, huge));
    tones[i] = is_finite(tones[i]) ? tones[i] : bounded;
  }
  return others == 0;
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
    const Real extra =
        lesser(lesser(wanted, Real(max_chroma_gain)), lesser(room_above, room_below)) - 1;
    red += lift + extra * (red - grey);
    green += lift + extra * (green - grey);
    blue += lift + extra * (blue - grey);
  }

 private:
  Real low_, high_, black_, saturation_, floor_, tiny_;
};

template <bool same_range, class Real>
void recolour_into(const Real* const rgb[3], const Real* before, const Real* after,
                   Real* __restrict reds, Real* __restrict greens, Real* __restrict blues,
                   int length, const Recolouring& how) {
  const Recolourer<Real> recolourer(how);
  const Real* const in[3] = {rgb[0], rgb[1], rgb[2]};
  const auto in_low = Real(how.in_low), in_high = Real(how.in_high);
  const auto scale = Real((how.high - how.low) / (how.in_high - how.in_low));
  const auto low = Real(how.low);
  const auto in_output_units = [=](Real sample) {
    sample = clamp(sample, in_low, in_high);
    return same_range ? sample : (sample - in_low) * scale + low;
  };
  for (int i = 0; i < length; ++i) {
    Real red = in_output_units(in[0][i]), green = in_output_units(in[1][i]),
         blue = in_output_units(in[2][i]);
    recolourer.move(red, green, blue, in_output_units(before[i]), after[i]);
    reds[i] = red;
    greens[i] = green;
    blues[i] = blue;
  }
}

template <class Real>
void recolour(const Real* const rgb[3], const Real* before, const Real* after, Real* const out[3],
              int length, const Recolouring& how) {
  const bool same_range = how.in_low == how.low && how.in_high == how.high;
  (same_range ? recolour_into<true, Real> : recolour_into<false, Real>)(rgb, before, after, out[0],
                                                                        out[1], out[2], length,
                                                                        how);
}

}  // namespace

TW_DEFINE_KERNELS(ColourKernels, colour_kernels){
    byte_luma,
    byte_recolour,
    {luma<float>, whole_luma<float>, recolour<float>},
    {luma<double>, whole_luma<double>, recolour<double>}};

}  // namespace tonewright::TW_TARGET
