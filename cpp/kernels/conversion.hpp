// Loading and storing every pixel type. For *_kernels.cpp files only.
#pragma once

#include <type_traits>

#include "kernels/arithmetic.hpp"
#include "kernels/real_kernels.hpp"

namespace tonewright::TW_TARGET {
namespace {  // NOLINT(cert-dcl59-cpp): each target must get a private copy.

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

template <class Real>
void load(const Samples& in, Real* __restrict tones, int length) {
  with_type(in.type, [in, tones, length](auto zero) {
    using T = decltype(zero);
    const auto load_all = [&](int64_t stride, bool swapped) {
      for (int i = 0; i < length; ++i) {
        // NOLINTNEXTLINE(bugprone-signed-char-misuse): int8_t is a number here.
        tones[i] = static_cast<Real>(in_order(read_unaligned<T>(in.data + i * stride), swapped));
      }
    };
    // Constant arguments let the compiler vectorise the usual case.
    if (in.stride == sizeof(T) && !in.swapped) return load_all(sizeof(T), false);
    load_all(in.stride, in.swapped);
  });
}

template <class Real>
void store(const Real* __restrict values, const uint8_t* chosen, const Samples& out, int length,
           const StoreRule& rule) {
  with_type(out.type, [values, chosen, out, length, rule](auto zero) {
    using T = decltype(zero);
    const auto low = static_cast<Real>(rule.low);
    const auto high = static_cast<Real>(rule.high);
    const T nodata = convert<T>(rule.nodata);
    const T substitute = rule.has_nodata ? convert<T>(rule.substitute) : nodata;
    // With the bounds first, NaN passes through.
    const auto sample = [=](Real value) {
      const T stored = convert<T>(lesser(high, greater(low, value)));
      return stored == nodata ? substitute : stored;
    };
    char* __restrict const data = out.data;
    const int count = length;
    if (!chosen && out.stride == sizeof(T) && !out.swapped) {
      for (int i = 0; i < count; ++i) write_unaligned(data + i * sizeof(T), sample(values[i]));
      return;
    }
    for (int i = 0; i < count; ++i) {
      if (chosen && !chosen[i]) continue;
      write_unaligned(data + i * out.stride, in_order(sample(values[i]), out.swapped));
    }
  });
}

}  // namespace
}  // namespace tonewright::TW_TARGET
