#include "methods/octm/knapsack_kernels.hpp"

#include <cstdint>
#include <cstring>

#include "simd/kernels/arithmetic.hpp"
#include "simd/lanes.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Compilers will not vectorise a sum of doubles by themselves, as that changes its order.
#if defined(TW_TARGET_AVX2) || defined(TW_TARGET_AVX512BW) || defined(TW_TARGET_AVX512)
constexpr int width = 4;
#else
constexpr int width = 2;
#endif
constexpr int parts = knapsack_block / width;
using Doubles = Lanes<double, width>;
using Bits = decltype(Doubles{} > Doubles{});

Doubles load(const double* from) {
  Doubles lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

Doubles where(Bits chosen, Doubles lanes) { return Doubles(chosen & Bits(lanes)); }

// Halves are folded onto each other, so the order does not depend on the width.
template <class Combine>
double folded(Doubles (&lanes)[parts], Combine combine) {
  for (int half = parts / 2; half > 0; half /= 2) {
    for (int k = 0; k < half; ++k) lanes[k] = combine(lanes[k], lanes[k + half]);
  }
  Doubles all = lanes[0];
  for (int half = width / 2; half > 0; half /= 2) {
    Doubles moved{};
    for (int k = 0; k < half; ++k) moved[k] = all[k + half];
    all = combine(all, moved);
  }
  return all[0];
}

constexpr auto add = [](Doubles a, Doubles b) { return a + b; };
constexpr auto lower_of = [](Doubles a, Doubles b) { return lesser(a, b); };
constexpr auto higher_of = [](Doubles a, Doubles b) { return greater(a, b); };

double appraise(const double* gain, const double* reach, int count, double price, double* worth) {
  Doubles most[parts] = {};
  for (int64_t block = 0; block < count; block += knapsack_block) {
    for (int64_t k = 0; k < parts; ++k) {
      const int64_t at = block + k * width;
      const Doubles lanes = load(gain + at) + price * load(reach + at);
      std::memcpy(worth + at, &lanes, sizeof lanes);
      most[k] = greater(most[k], lanes);
    }
  }
  return folded(most, higher_of);
}

Split split(const double* worth, const double* room, int count, double pivot) {
  Doubles rooms[parts] = {}, above[parts], below[parts] = {};
  for (Doubles& lanes : above) lanes = Doubles{} + infinite;
  for (int64_t block = 0; block < count; block += knapsack_block) {
    for (int64_t k = 0; k < parts; ++k) {
      const Doubles lanes = load(worth + block + k * width);
      const Bits is_below = lanes <= pivot;
      rooms[k] += where(~is_below, load(room + block + k * width));
      // With all bits set a lane is NaN, which `lesser` passes over.
      above[k] = lesser(Doubles(is_below | Bits(lanes)), above[k]);
      below[k] = greater(where(is_below, lanes), below[k]);
    }
  }
  return {folded(rooms, add), folded(above, lower_of), folded(below, higher_of)};
}

Yield yield(const double* worth, const double* room, const double* gain, const double* reach,
            int count, double threshold, double fraction) {
  Doubles gains[parts] = {}, means[parts] = {};
  for (int64_t block = 0; block < count; block += knapsack_block) {
    for (int64_t k = 0; k < parts; ++k) {
      const int64_t at = block + k * width;
      const Doubles lanes = load(worth + at), all = load(room + at);
      const Doubles taken =
          where(lanes > threshold, all) + where(lanes == threshold, fraction * all);
      gains[k] += taken * load(gain + at);
      means[k] += taken * load(reach + at);
    }
  }
  return {folded(gains, add), folded(means, add)};
}

}  // namespace

TW_DEFINE_KERNELS(KnapsackKernels, knapsack_kernels){appraise, split, yield};

}  // namespace tonewright::core::TW_TARGET
