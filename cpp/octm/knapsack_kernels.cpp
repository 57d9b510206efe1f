#include "octm/knapsack_kernels.hpp"

#include <cstdint>
#include <cstring>

#include "runtime/platform.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Compilers will not vectorise a sum of doubles by themselves, as that changes its order.
#if defined(TW_TARGET_AVX2) || defined(TW_TARGET_AVX512)
constexpr int width = 4;
#else
constexpr int width = 2;
#endif
constexpr int parts = knapsack_block / width;
using Lanes = double __attribute__((vector_size(width * sizeof(double))));
using Bits = decltype(Lanes{} > Lanes{});

Lanes load(const double* from) {
  Lanes lanes;
  std::memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

Lanes where(Bits chosen, Lanes lanes) { return Lanes(chosen & Bits(lanes)); }

Lanes least(Lanes a, Lanes b) { return a < b ? a : b; }
Lanes greatest(Lanes a, Lanes b) { return a > b ? a : b; }

// Halves are folded onto each other, so the order does not depend on the width.
template <class Combine>
double folded(Lanes (&lanes)[parts], Combine combine) {
  for (int half = parts / 2; half > 0; half /= 2) {
    for (int k = 0; k < half; ++k) lanes[k] = combine(lanes[k], lanes[k + half]);
  }
  Lanes all = lanes[0];
  for (int half = width / 2; half > 0; half /= 2) {
    Lanes moved{};
    for (int k = 0; k < half; ++k) moved[k] = all[k + half];
    all = combine(all, moved);
  }
  return all[0];
}

constexpr auto add = [](Lanes a, Lanes b) { return a + b; };
constexpr auto lower_of = [](Lanes a, Lanes b) { return least(a, b); };
constexpr auto higher_of = [](Lanes a, Lanes b) { return greatest(a, b); };

double appraise(const double* gain, const double* reach, int count, double price, double* worth) {
  Lanes most[parts] = {};
  for (int64_t block = 0; block < count; block += knapsack_block) {
    for (int64_t k = 0; k < parts; ++k) {
      const int64_t at = block + k * width;
      const Lanes lanes = load(gain + at) + price * load(reach + at);
      std::memcpy(worth + at, &lanes, sizeof lanes);
      most[k] = greatest(most[k], lanes);
    }
  }
  return folded(most, higher_of);
}

Split split(const double* worth, const double* room, int count, double pivot) {
  Lanes rooms[parts] = {}, above[parts], below[parts] = {};
  for (Lanes& lanes : above) lanes = Lanes{} + infinite;
  for (int64_t block = 0; block < count; block += knapsack_block) {
    for (int64_t k = 0; k < parts; ++k) {
      const Lanes lanes = load(worth + block + k * width);
      const Bits is_below = lanes <= pivot;
      rooms[k] += where(~is_below, load(room + block + k * width));
      // With all bits set a lane is NaN, which `least` passes over.
      above[k] = least(Lanes(is_below | Bits(lanes)), above[k]);
      below[k] = greatest(where(is_below, lanes), below[k]);
    }
  }
  return {folded(rooms, add), folded(above, lower_of), folded(below, higher_of)};
}

Yield yield(const double* worth, const double* room, const double* gain, const double* reach,
            int count, double threshold, double fraction) {
  Lanes gains[parts] = {}, means[parts] = {};
  for (int64_t block = 0; block < count; block += knapsack_block) {
    for (int64_t k = 0; k < parts; ++k) {
      const int64_t at = block + k * width;
      const Lanes lanes = load(worth + at), all = load(room + at);
      const Lanes taken = where(lanes > threshold, all) + where(lanes == threshold, fraction * all);
      gains[k] += taken * load(gain + at);
      means[k] += taken * load(reach + at);
    }
  }
  return {folded(gains, add), folded(means, add)};
}

}  // namespace

TW_DEFINE_KERNELS(KnapsackKernels, knapsack_kernels){appraise, split, yield};

}  // namespace tonewright::core::TW_TARGET
