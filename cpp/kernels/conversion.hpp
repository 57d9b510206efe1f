// Between samples of each pixel type, in the machine's byte order, and reals. Each file that
// includes this gets its own private copy.
#pragma once

#include <type_traits>

#include "kernels/arithmetic.hpp"
#include "kernels/real_kernels.hpp"

namespace tonewright {
namespace {

// Every type but float16, for which it does nothing.
template <class Visit>
void with_native_type(PixelType type, Visit visit) {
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
    case PixelType::float16: return;
    case PixelType::float32: return visit(float{});
    case PixelType::float64: return visit(double{});
  }
  // clang-format on
}

// Rounds half up and saturates.
template <class T, class Real>
T convert(Real value) {
  if constexpr (std::is_class_v<T>) {
    return T::nearest(value);  // float16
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

// A stride that the compiler knows.
template <class T>
struct Contiguous {
  constexpr operator int64_t() const { return sizeof(T); }
};

template <class T, class Stride, class Real>
void load_as(const char* in, Stride stride, Real* __restrict tones, int length) {
  for (int i = 0; i < length; ++i) {
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): int8_t is a number.
    tones[i] = static_cast<Real>(read_unaligned<T>(in + i * stride));
  }
}

template <class T, class Stride, class Real>
void store_as(const Real* __restrict values, const uint8_t* chosen, char* out, Stride stride,
              int length, StoreRule rule) {
  const auto low = static_cast<Real>(rule.low);
  const auto high = static_cast<Real>(rule.high);
  const T nodata = convert<T>(rule.nodata);
  const T substitute = rule.has_nodata ? convert<T>(rule.substitute) : nodata;
  for (int i = 0; i < length; ++i) {
    if (chosen && !chosen[i]) continue;
    // With the bounds first, NaN passes through.
    const T sample = convert<T>(lesser(high, greater(low, values[i])));
    write_unaligned(out + i * stride, sample == nodata ? substitute : sample);
  }
}

}  // namespace
}  // namespace tonewright
