#include "kernels/mix_kernels.hpp"

#include "kernels/arithmetic.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

template <class Tone>
void mix(const Tone* __restrict samples, Tone* __restrict results, int length,
         const MixRule& rule) {
  using Real = std::conditional_t<sizeof(Tone) == 8, double, float>;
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
}

}  // namespace

TW_DEFINE_KERNELS(MixKernels, mix_kernels){mix<uint8_t>, mix<uint16_t>, mix<float>, mix<double>};

}  // namespace tonewright::core::TW_TARGET
