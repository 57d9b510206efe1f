#include "core/ranges.hpp"

#include "runtime/platform.hpp"
#include "simd/kernels/half.hpp"

namespace tonewright::core {

const char* name_of(PixelType type) {
  constexpr const char* names[] = {"uint8",  "int8",  "uint16",  "int16",   "uint32", "int32",
                                   "uint64", "int64", "float16", "float32", "float64"};
  return names[static_cast<int>(type)];
}

Range storable_range(PixelType type) {
  constexpr double most_float = std::numeric_limits<float>::max();
  constexpr double most_double = std::numeric_limits<double>::max();
  // The tops of the 64-bit integers are rounded up.
  constexpr Range ranges[] = {{0, UINT8_MAX},
                              {INT8_MIN, INT8_MAX},
                              {0, UINT16_MAX},
                              {INT16_MIN, INT16_MAX},
                              {0, UINT32_MAX},
                              {INT32_MIN, INT32_MAX},
                              {0, 0x1p64},
                              {-0x1p63, 0x1p63},
                              {-65504, 65504},
                              {-most_float, most_float},
                              {-most_double, most_double}};
  return ranges[static_cast<int>(type)];
}

Range nominal_range(PixelType type, std::optional<int> bits) {
  if (bits && (is_floating(type) || *bits < 8 * size_of(type))) {
    return {0, std::min(std::ldexp(1.0, *bits) - 1, storable_range(type).high)};
  }
  return is_floating(type) ? Range{0, 1} : storable_range(type);
}

Offsets offsets_between(const Range& values, PixelType type) {
  const double lowest = storable_range(type).low;
  return {uint16_t(-lowest), uint16_t(values.low - lowest), uint16_t(values.span())};
}

std::optional<double> as_stored(double value, PixelType type) {
  double stored = value;
  if (type == PixelType::float16) stored = half_value(nearest_half(value));
  if (type == PixelType::float32) stored = static_cast<float>(value);
  const bool fits = is_floating(type) ? std::isfinite(stored) || stored == value
                                      : storable_range(type).clamped(value) == value &&
                                            std::floor(value) == value;
  return fits ? std::optional(stored) : std::nullopt;
}

double next_stored(double value, PixelType type, bool above) {
  const double sign = above ? 1 : -1;
  if (!is_floating(type) && std::abs(value) < 0x1p53) return value + sign;
  // Next to zero is the least normal number, which survives code that flushes subnormals.
  if (type == PixelType::float16) {
    if (value == 0) return sign * 0x1p-14;
    return half_value(nearest_half(value) + ((value > 0) == above ? 1 : -1));
  }
  if (type == PixelType::float32) {
    if (value == 0) return sign * std::numeric_limits<float>::min();
    return std::nextafter(static_cast<float>(value), static_cast<float>(sign * infinite));
  }
  return value == 0 ? sign * std::numeric_limits<double>::min()
                    : std::nextafter(value, sign * infinite);
}

}  // namespace tonewright::core
