#include "simd/kernels/octave_kernels.hpp"

#include "simd/kernels/arithmetic.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// The bits of a float that lie below its step.
constexpr int fine_bits = 21;
constexpr int32_t step = 1 << fine_bits;
static_assert(Octaves::steps << fine_bits == 1 << 23);

int32_t bits_of(float value) { return read_unaligned<int32_t>(&value); }

void bin(const float* tones, int32_t* __restrict levels, int length, Octaves octaves) {
  for (int i = 0; i < length; ++i) {
    const int32_t above =
        bits_of(clamp(tones[i], octaves.first, octaves.last)) - bits_of(octaves.first);
    levels[i] = ((above + step - 1) >> fine_bits) + int32_t{tones[i] > 0};
  }
}

void locate(const float* tones, int32_t* __restrict levels, float* __restrict fractions, int length,
            Octaves octaves) {
  const float per_first = 1 / octaves.first;
  for (int i = 0; i < length; ++i) {
    const float tone = clamp(tones[i], 0.0F, octaves.last);
    const int32_t above = bits_of(tone) - bits_of(octaves.first);
    levels[i] = above < 0 ? 0 : (above >> fine_bits) + 1;
    fractions[i] = above < 0 ? tone * per_first : float(above & (step - 1)) * (1.0F / step);
  }
}

}  // namespace

TW_DEFINE_KERNELS(OctaveKernels, octave_kernels){bin, locate};

}  // namespace tonewright::core::TW_TARGET
