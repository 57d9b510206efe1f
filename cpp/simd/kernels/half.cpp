#include "simd/kernels/half.hpp"

#include <cmath>

#include "runtime/platform.hpp"

namespace tonewright::core {

float half_value(uint16_t bits) {
  const int exponent = (bits >> 10) & 31;
  const int mantissa = bits & 1023;
  float size = exponent == 0 ? std::ldexp(static_cast<float>(mantissa), -24)
                             : std::ldexp(static_cast<float>(mantissa + 1024), exponent - 25);
  if (exponent == 31) size = static_cast<float>(mantissa == 0 ? infinite : not_a_number);
  return bits >> 15 ? -size : size;
}

uint16_t nearest_half(double value) {
  const int sign = value < 0 ? 0x8000 : 0;
  const double size = std::fabs(value);
  if (std::isnan(value)) return 0x7e00;
  if (size >= 65520) return static_cast<uint16_t>(sign | 0x7c00);
  const int exponent = size < 0x1p-14 ? -14 : std::ilogb(size);
  const auto steps = static_cast<int>(std::rint(std::ldexp(size, 10 - exponent)));
  return static_cast<uint16_t>(sign | (((exponent + 14) << 10) + steps));
}

}  // namespace tonewright::core
