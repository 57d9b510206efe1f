#include "kernels/irregular_samples.hpp"

#include <cmath>

#include "kernels/conversion.hpp"

namespace tonewright {
namespace {

// IEEE binary16, which not every compiler has.
struct Half {
  uint16_t bits;

  explicit operator float() const {
    const int exponent = (bits >> 10) & 31;
    const int mantissa = bits & 1023;
    float size = exponent == 0 ? std::ldexp(static_cast<float>(mantissa), -24)
                               : std::ldexp(static_cast<float>(mantissa + 1024), exponent - 25);
    if (exponent == 31) size = static_cast<float>(mantissa == 0 ? infinite : not_a_number);
    return bits >> 15 ? -size : size;
  }
  explicit operator double() const { return static_cast<float>(*this); }
  bool operator==(Half other) const { return float(*this) == float(other); }

  static Half nearest(double value) {
    const int sign = value < 0 ? 0x8000 : 0;
    const double size = std::fabs(value);
    if (std::isnan(value)) return {0x7e00};
    if (size >= 65520) return {static_cast<uint16_t>(sign | 0x7c00)};
    const int exponent = size < 0x1p-14 ? -14 : std::ilogb(size);
    const auto steps = static_cast<int>(std::rint(std::ldexp(size, 10 - exponent)));
    return {static_cast<uint16_t>(sign | (((exponent + 14) << 10) + steps))};
  }
};

template <class Visit>
void with_any_type(PixelType type, Visit visit) {
  if (type == PixelType::float16) return visit(Half{});
  with_native_type(type, visit);
}

template <class T>
T reversed(T value) {
  unsigned char bytes[sizeof(T)], result[sizeof(T)];
  write_unaligned(bytes, value);
  for (unsigned b = 0; b < sizeof(T); ++b) result[b] = bytes[sizeof(T) - 1 - b];
  return read_unaligned<T>(result);
}

template <class Real>
void load(Samples in, Real* __restrict tones, int length) {
  with_any_type(in.type, [&](auto zero) {
    using T = decltype(zero);
    if (!in.swapped) return load_as<T>(in.data, in.stride, tones, length);
    for (int i = 0; i < length; ++i) {
      // NOLINTNEXTLINE(bugprone-signed-char-misuse): int8_t is a number.
      tones[i] = static_cast<Real>(reversed(read_unaligned<T>(in.data + i * in.stride)));
    }
  });
}

template <class Real>
void store(const Real* values, const uint8_t* chosen, const Samples& out, int length,
           const StoreRule& rule) {
  with_any_type(out.type, [&](auto zero) {
    store_as<decltype(zero)>(values, chosen, out.data, out.stride, length, rule);
  });
}

}  // namespace

void load_irregular(const Samples& in, float* tones, int length) { load(in, tones, length); }
void load_irregular(const Samples& in, double* tones, int length) { load(in, tones, length); }

void store_irregular(const float* values, const uint8_t* chosen, const Samples& out, int length,
                     const StoreRule& rule) {
  store(values, chosen, out, length, rule);
}

void store_irregular(const double* values, const uint8_t* chosen, const Samples& out, int length,
                     const StoreRule& rule) {
  store(values, chosen, out, length, rule);
}

void swap_byte_order(const Samples& samples, const uint8_t* chosen, int length) {
  const auto swap = [=](auto zero) {
    using T = decltype(zero);
    for (int i = 0; i < length; ++i) {
      if (chosen && !chosen[i]) continue;
      char* const at = samples.data + i * samples.stride;
      write_unaligned(at,
                      static_cast<T>(reverse_bytes(read_unaligned<T>(at)) >> (64 - 8 * sizeof(T))));
    }
  };
  if (size_of(samples.type) == 2) swap(uint16_t{});
  if (size_of(samples.type) == 4) swap(uint32_t{});
  if (size_of(samples.type) == 8) swap(uint64_t{});
}

}  // namespace tonewright
