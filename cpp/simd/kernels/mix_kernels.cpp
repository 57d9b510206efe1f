#include "simd/kernels/mix_kernels.hpp"

#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

template <class Real, class Tone>
void mix_in(const Tone* __restrict samples, Tone* __restrict results, int length,
            const MixRule& rule) {
  const auto in_low = Real(rule.in_low), in_high = Real(rule.in_high), from = Real(rule.from),
             slope = Real(rule.slope), to = Real(rule.to), low = Real(rule.low),
             high = Real(rule.high), amount = Real(rule.amount), rest = Real(1 - rule.amount);
  const auto each = [&](auto finished) {
    for (int i = 0; i < length; ++i) {
      const Real given = (clamp(Real(samples[i]), in_low, in_high) - from) * slope + to;
      results[i] = finished(rest * given, Real(results[i]));
    }
  };
  if constexpr (std::is_integral_v<Tone>) {
    each([=](Real kept, Real result) { return Tone(int32_t(kept + amount * result + Real(0.5))); });
  } else if (rule.rounds) {
    each([=](Real kept, Real result) {
      return kept + amount * round_down(clamp(result, low, high) + Real(0.5));
    });
  } else {
    each([=](Real kept, Real result) { return kept + amount * clamp(result, low, high); });
  }
  const auto bottom = Real(rule.bottom), top = Real(rule.top);
  if (!rule.inverts) return;
  for (int i = 0; i < length; ++i) results[i] = Tone(top - (Real(results[i]) - bottom));
}

// Floats would round away a narrow input range, and overflow on a wide one.
template <class Tone>
void mix(const Tone* samples, Tone* results, int length, const MixRule& rule) {
  const double reach = greater(-rule.in_low, rule.in_high);
  const bool is_tame = reach < 1e20 && rule.slope < 1e20 && reach * rule.slope < 0x1p21;
  if (std::is_integral_v<Tone> && !is_tame) return mix_in<double>(samples, results, length, rule);
  mix_in<std::conditional_t<sizeof(Tone) == 8, double, float>>(samples, results, length, rule);
}

// Bytes that keep their scale need only 16-bit lanes.
void mix_bytes(const uint8_t* __restrict samples, uint8_t* __restrict results, int length,
               const MixRule& rule) {
  if (rule.in_low != 0 || rule.in_high != 255 || rule.slope != 1 || rule.from != rule.to ||
      rule.inverts)
    return mix(samples, results, length, rule);
  const auto weight = int16_t(lesser(rule.amount * 32768 + 0.5, 32767.0));
  for_each_vector<Vector::word_lanes>(length, [&](auto vector, int64_t i) {
    using Words = typename decltype(vector)::Words;
    const Words given = vector.load_words(samples + i);
    const auto change = Words(vector.load_words(results + i) - given);
    vector.store_bytes(results + i, given + scale_q15(change, splat<Words>(weight)));
  });
}

}  // namespace

TW_DEFINE_KERNELS(MixKernels, mix_kernels){mix_bytes, mix<uint16_t>, mix<float>, mix<double>};

}  // namespace tonewright::core::TW_TARGET
