#include "simd/kernels/color_kernels.hpp"

#include "simd/kernels/byte_color.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// As a fraction of the range: keeps a grey pixel from giving 0 / 0.
constexpr double tiny = 1e-6;

template <class Real>
bool luma(const Real* const rgb[3], Real* __restrict tones, int length, LumaWeights weights,
          bool whole) {
  const Real *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  if (whole) {
    for (int i = 0; i < length; ++i) {
      tones[i] = round_down(luma_of<Real>(red[i], green[i], blue[i], weights) + Real(0.5));
    }
    return true;
  }
  Flag<Real> others = 0;
  for (int i = 0; i < length; ++i) {
    tones[i] = luma_of<Real>(red[i], green[i], blue[i], weights);
    others |= flag<Real>(!is_finite(tones[i]));
  }
  if (others == 0) return true;
  // Infinities are made finite, or their differences would be NaN.
  constexpr auto huge = static_cast<Real>(sizeof(Real) == 4 ? 0x1p126 : 0x1p1022);
  for_each_vector_overlapping<real_lanes<Real>>(length, [&](auto vector, int64_t i) {
    using Reals = RealsOf<Real, decltype(vector)>;
    const auto bounded = [i](const Real* plane) {
      return clamp(read_unaligned<Reals>(plane + i), splat<Reals>(-huge), splat<Reals>(huge));
    };
    const auto plain = read_unaligned<Reals>(tones + i);
    write_unaligned(tones + i,
                    choose(plain * 0 == 0, plain,
                           luma_of<Real>(bounded(red), bounded(green), bounded(blue), weights)));
  });
  return false;
}

bool word_luma(const uint16_t* const rgb[3], uint16_t* tones, int length, LumaWeights weights,
               bool /*whole*/) {
  const uint16_t* const planes[3] = {rgb[0], rgb[1], rgb[2]};
  for_each_vector_overlapping<Vector::word_lanes>(length, [&](auto vector, int64_t i) {
    using V = decltype(vector);
    typename V::Floats parts[V::float_parts];
    for (int part = 0; part < V::float_parts; ++part) {
      const auto plane = [&](int p) {
        return V::to_floats(read_unaligned<typename V::Words>(planes[p] + i), part);
      };
      parts[part] = luma_of<float>(plane(0), plane(1), plane(2), weights) + 0.5F;
    }
    write_unaligned(tones + i, V::to_unsigned_words(parts));
  });
  return true;
}

// How much has to be done before a colour can be moved. Less gives the same, where it suffices.
enum class Preparing { nothing, luma, clamping };

// For words it adds the half that rounds them, and leaves it to the caller to saturate them.
template <class Real, bool are_words, bool same_range, Preparing preparing>
class Recolorer {
 public:
  explicit Recolorer(const Recoloring& how)
      : in_low_(Real(how.in_low)),
        in_high_(Real(how.in_high)),
        low_(Real(how.low)),
        high_(Real(how.high)),
        scale_(Real(how.scale)),
        black_(Real(how.black)),
        saturation_(Real(how.saturation)),
        most_(Real(max_chroma_gain * ((how.high - how.low) / how.span))),
        floor_(Real((how.high - how.low) * noise_floor)),
        in_floor_(Real(how.span * noise_floor)),
        tiny_(Real((how.high - how.low) * tiny)),
        in_tiny_(Real(how.span * tiny)),
        weights_(how.weights) {}

  template <class Reals>
  TW_ALWAYS_INLINE void move(Reals rgb[3], Reals before, Reals after) const {
    const auto all = [](Real value) { return splat<Reals>(value); };
    if constexpr (preparing == Preparing::clamping) {
      for (int c = 0; c < 3; ++c) rgb[c] = clamp(rgb[c], all(in_low_), all(in_high_));
      before = clamp(before, all(in_low_), all(in_high_));
    }
    Reals offsets[3], centre = after;
    if constexpr (same_range) {
      Reals grey = before;
      if constexpr (preparing != Preparing::nothing) {
        grey = luma_of<Real>(rgb[0], rgb[1], rgb[2], weights_);
        centre += grey - before;
      }
      for (int c = 0; c < 3; ++c) offsets[c] = rgb[c] - grey;
    } else {
      // Only differences, since a narrow range far from zero would magnify the rounding of a luma.
      const Reals red = rgb[0] - rgb[1], blue = rgb[2] - rgb[1];
      offsets[1] = Real(-weights_.red) * red - Real(weights_.blue) * blue;
      offsets[0] = red + offsets[1];
      offsets[2] = blue + offsets[1];
      centre += ((rgb[1] - before) - offsets[1]) * scale_;
    }
    const Reals target = clamp(centre, all(low_), all(high_));
    const Reals wanted = saturation_ * ((after - low_) + floor_) /
                         greater((before - black_) + in_floor_, all(in_floor_));
    const Reals room_above = ((high_ - target) + tiny_) /
                             (greater(offsets[0], greater(offsets[1], offsets[2])) + in_tiny_);
    const Reals room_below =
        ((target - low_) + tiny_) / (in_tiny_ - lesser(offsets[0], lesser(offsets[1], offsets[2])));
    const Reals gain = lesser(lesser(wanted, all(most_)), lesser(room_above, room_below));
    for (int c = 0; c < 3; ++c) {
      // The first is arranged so that a pixel whose luma stays as it is comes back to the last bit.
      const Reals moved = same_range ? rgb[c] + ((after - before) + (gain - 1) * offsets[c])
                                     : centre + gain * offsets[c];
      rgb[c] = are_words ? moved + Real(0.5) : clamp(moved, all(low_), all(high_));
    }
  }

 private:
  Real in_low_, in_high_, low_, high_, scale_, black_, saturation_, most_, floor_, in_floor_, tiny_,
      in_tiny_;
  LumaWeights weights_;
};

template <class Tone, bool same_range, Preparing preparing>
void recolor_as(const Tone* const rgb[3], const Tone* before, const Tone* after, Tone* const out[3],
                int length, const Recoloring& how) {
  constexpr bool are_words = sizeof(Tone) == 2;
  using Real = std::conditional_t<are_words, float, Tone>;
  const Recolorer<Real, are_words, same_range, preparing> recolorer(how);
  const Tone* const in[3] = {rgb[0], rgb[1], rgb[2]};
  Tone* const results[3] = {out[0], out[1], out[2]};
  const Ahead next_in = how.in, next_out = how.out;
  // Flipping the top bit puts unsigned words in the order of signed ones.
  [[maybe_unused]] const auto low = int16_t(are_words ? int(how.low) : 0),
                              high = int16_t(are_words ? int(how.high) : 0);
  for_each_vector_overlapping<are_words ? Vector::word_lanes : real_lanes<Real>>(
      length, [&](auto vector, int64_t i) {
        using V = decltype(vector);
        using Reals = RealsOf<Real, V>;
        constexpr int parts = are_words ? V::float_parts : 1;
        fetch_at<V::word_lanes>(next_in, i);
        fetch_at<V::word_lanes>(next_out, i);
        Reals moved[3][parts];
        TW_UNROLL(2)
        for (int part = 0; part < parts; ++part) {
          const auto load = [&](const Tone* plane) {
            if constexpr (are_words) {
              return V::to_floats(read_unaligned<typename V::Words>(plane + i), part);
            } else {
              return read_unaligned<Reals>(plane + i);
            }
          };
          Reals color[3] = {load(in[0]), load(in[1]), load(in[2])};
          recolorer.move(color, load(before), load(after));
          for (int c = 0; c < 3; ++c) moved[c][part] = color[c];
        }
        for (int c = 0; c < 3; ++c) {
          if constexpr (are_words) {
            using Words = typename V::Words;
            const auto flipped = [](auto words) { return Words(splat<Words>(words) ^ INT16_MIN); };
            const Words found = flipped(V::to_unsigned_words(moved[c]));
            write_unaligned(results[c] + i, flipped(clamp(found, flipped(low), flipped(high))));
          } else {
            write_unaligned(results[c] + i, moved[c][0]);
          }
        }
      });
}

template <class Tone, bool same_range>
auto recoloring_for(const Recoloring& how) {
  // Doubles are for precision, and not worth so many copies of the loop.
  if constexpr (same_range && sizeof(Tone) == sizeof(float)) {
    if (how.is_inside && !how.is_integer) return recolor_as<Tone, same_range, Preparing::nothing>;
  }
  if constexpr (sizeof(Tone) <= sizeof(float)) {
    if (how.is_inside) return recolor_as<Tone, same_range, Preparing::luma>;
  }
  return recolor_as<Tone, same_range, Preparing::clamping>;
}

template <class Real>
void recolor_light(const Real* const rgb[3], const Real* after, Real* __restrict reds,
                   Real* __restrict greens, Real* __restrict blues, int length,
                   const Recoloring& how) {
  // A square root is a little stronger than a display's power of 1 / 2.2.
  constexpr double usual_saturation = 0.95;
  // The share of a channel's excess that darkening makes up for.
  constexpr auto darkening = Real(0.6);
  constexpr auto huge = static_cast<Real>(sizeof(Real) == 4 ? 0x1p126 : 0x1p1022);
  constexpr auto faint = static_cast<Real>(sizeof(Real) == 4 ? 0x1p-126 : 0x1p-1022);
  const auto black = Real(how.in_low), low = Real(how.low), high = Real(how.high);
  const auto span = Real(how.high - how.low), per_span = Real(1 / (how.high - how.low));
  const auto saturation = Real(usual_saturation * how.saturation);
  const Real* const in[3] = {rgb[0], rgb[1], rgb[2]};
  const LumaWeights weights = how.weights;
  for (int i = 0; i < length; ++i) {
    const auto root = [&](int c) { return square_root(clamp(in[c][i] - black, faint, huge)); };
    const Real red = root(0), green = root(1), blue = root(2);
    const Real grey = luma_of<Real>(red, green, blue, weights);
    const Real wanted = clamp((after[i] - low) * per_span, Real(0), Real(1));
    const Real above = greater(red, greater(green, blue)) - grey;
    const Real below = grey - lesser(red, lesser(green, blue));
    const Real full = wanted * saturation / grey;
    const Real kept = 1 / (1 + darkening * greater(wanted + full * above - 1, Real(0)));
    const Real tone = wanted * kept, least = Real(tiny) * grey;
    const Real gain =
        lesser(full * kept, lesser((1 - tone) / (above + least), tone / (below + least)));
    const auto shown = [&](Real own) {
      return clamp(low + span * (tone + gain * (own - grey)), low, high);
    };
    reds[i] = shown(red);
    greens[i] = shown(green);
    blues[i] = shown(blue);
  }
}

template <class Tone>
void recolor(const Tone* const rgb[3], const Tone* before, const Tone* after, Tone* const out[3],
             int length, const Recoloring& how) {
  if constexpr (sizeof(Tone) > 2) {
    if (how.is_linear) return recolor_light(rgb, after, out[0], out[1], out[2], length, how);
  }
  const bool same_range = how.in_low == how.low && how.in_high == how.high;
  (same_range ? recoloring_for<Tone, true>(how) : recoloring_for<Tone, false>(how))(
      rgb, before, after, out, length, how);
}

}  // namespace

TW_DEFINE_KERNELS(ColorKernels, color_kernels){{byte_luma, byte_recolor},
                                               {word_luma, recolor<uint16_t>},
                                               {luma<float>, recolor<float>},
                                               {luma<double>, recolor<double>}};

}  // namespace tonewright::core::TW_TARGET
