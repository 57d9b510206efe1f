// IEEE binary16, which not every compiler has. It is compiled once for all targets.
#pragma once

#include <cstdint>

namespace tonewright::core {

float half_value(uint16_t bits);
uint16_t nearest_half(double value);

}  // namespace tonewright::core
