// Loading and storing every pixel type. For *_kernels.cpp files only.
#pragma once

#include <type_traits>

#include "kernels/arithmetic.hpp"
#include "kernels/real_kernels.hpp"

namespace tonewright::TW_TARGET {
namespace {

// IEEE binary16, which not every compiler has.
struct Half {
  uint16_t bits;

  explicit operator float() const {
    const int exponent = (bits >> 10) & 31;
    const int mantissa = bits & 1023;
    float size = exponent == 0 ? __builtin_ldexpf(mantissa, -24)
                               : __builtin_ldexpf(mantissa + 1024, exponent - 25);
    if (exponent == 31) size = mantissa == 0 ? __builtin_inff() : __builtin_nanf("");
    return bits >> 15 ? -size : size;
  }
  explicit operator double() const { return static_cast<float>(*this); }
  bool operator==(Half other) const { return float(*this) == float(other); }

  static Half nearest(double value) {
    const int sign = value < 0 ? 0x8000 : 0;
    const double size = __builtin_fabs(value);
    if (__builtin_isnan(value)) return {0x7e00};
    if (size >= 65520) return {static_cast<uint16_t>(sign | 0x7c00)};
    const int exponent = size < 0x1p-14 ? -14 : __builtin_ilogb(size);
    const auto steps = static_cast<int>(__builtin_rint(__builtin_ldexp(size, 10 - exponent)));
    return {static_cast<uint16_t>(sign | (((exponent + 14) << 10) + steps))};
  }
};

template <class Visit>
void with_type(PixelType type, Visit visit) {
  // clang-format off
  switch (type) {
    case PixelType::uint8: return visit(uint8_t{});
    case PixelType::int8: return visit(int8_t{});
    case PixelType::uint16: return visit(uint16_t{});
    case PixelType::int16: return visit(int16_t{});
    case PixelType::uint32: return visit(uint32_t{});
    case PixelType::int32: return visit(int32_t{});
    case PixelType::uint64: return visit(uint64_t{});
    case PixelType::int64: return visit(int64_t{});
    case PixelType::float16: return visit(Half{});
    case PixelType::float32: return visit(float{});
    case PixelType::float64: return visit(double{});
  }
  // clang-format on
}

template <class T>
T in_order(T value, bool swapped) {
  if (!swapped) return value;
  unsigned char bytes[sizeof(T)], reversed[sizeof(T)];
  write_unaligned(bytes, value);
  for (unsigned b = 0; b < sizeof(T); ++b) reversed[b] = bytes[sizeof(T) - 1 - b];
  return read_unaligned<T>(reversed);
}

// Rounds half up and saturates.
template <class T, class Real>
T convert(Real value) {
  if constexpr (std::is_same_v<T, Half>) {
    return Half::nearest(value);
  } else if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(value);
  } else {
    using Unsigned = std::make_unsigned_t<T>;
    constexpr auto highest = static_cast<T>(Unsigned(-1) >> int{std::is_signed_v<T>});
    constexpr auto lowest = static_cast<T>(~highest);
    if constexpr (sizeof(T) <= 2) {
      // Truncation rounds down once the value is made positive.
      const Real raised = clamp(value + (Real(0.5) - lowest), Real(0), Real(highest - lowest));
      return static_cast<T>(static_cast<int32_t>(raised) + lowest);
    } else {
      const double below = round_down(double{value});
      const double whole = value - below >= 0.5 ? below + 1 : below;
      if (whole >= static_cast<double>(highest)) return highest;
      return whole > static_cast<double>(lowest) ? static_cast<T>(whole) : lowest;
    }
  }
}

// With `usual`, the samples are contiguous and in native order, and the loop vectorises.
template <class T, bool usual, class Real>
void load_as(Samples in, Real* __restrict tones, int length) {
  const int64_t stride = usual ? sizeof(T) : in.stride;
  for (int i = 0; i < length; ++i) {
    const T sample = in_order(read_unaligned<T>(in.data + i * stride), !usual && in.swapped);
    tones[i] =
        static_cast<Real>(sample);  // NOLINT(bugprone-signed-char-misuse): int8_t is a number.
  }
}

template <class T, bool usual, class Real>
void store_as(const Real* __restrict values, const uint8_t* chosen, Samples out, int length,
              StoreRule rule) {
  const int64_t stride = usual ? sizeof(T) : out.stride;
  const auto low = static_cast<Real>(rule.low);
  const auto high = static_cast<Real>(rule.high);
  const T nodata = convert<T>(rule.nodata);
  const T substitute = rule.has_nodata ? convert<T>(rule.substitute) : nodata;
  for (int i = 0; i < length; ++i) {
    if (!usual && chosen && !chosen[i]) continue;
    // With the bounds first, NaN passes through.
    const T sample = convert<T>(lesser(high, greater(low, values[i])));
    write_unaligned(out.data + i * stride,
                    in_order(sample == nodata ? substitute : sample, !usual && out.swapped));
  }
}

template <class Real>
void load(const Samples& in, Real* tones, int length) {
  with_type(in.type, [&](auto zero) {
    using T = decltype(zero);
    const bool usual = in.stride == sizeof(T) && !in.swapped;
    (usual ? load_as<T, true, Real> : load_as<T, false, Real>)(in, tones, length);
  });
}

template <class Real>
void store(const Real* values, const uint8_t* chosen, const Samples& out, int length,
           const StoreRule& rule) {
  with_type(out.type, [&](auto zero) {
    using T = decltype(zero);
    const bool usual = !chosen && out.stride == sizeof(T) && !out.swapped;
    (usual ? store_as<T, true, Real> : store_as<T, false, Real>)(values, chosen, out, length, rule);
  });
}

}  // namespace
}  // namespace tonewright::TW_TARGET
