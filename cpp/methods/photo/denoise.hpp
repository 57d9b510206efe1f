// Smoothing the noise of a dark photograph before it is brightened.
#pragma once

#include "methods/local/sheet.hpp"

namespace tonewright::core::local {

struct Smoothing {
  // From 0 to 1. If it is 0 there are no lines.
  float amount = 0;
  // Luma from luma; and red and blue, less luma, from that result.
  std::array<Lines, 3> lines{};
};

// For a sheet that is about to be multiplied by `gain`.
Smoothing smoothing_for(const Sheet& sheet, double gain);

}  // namespace tonewright::core::local
