#pragma once

#include "methods/local/sheet.hpp"

namespace tonewright::core::local {

// Smooths noise, removes a cast and a veil, applies the automatic curve, and evens out the light.
// Each step is left out of a photograph that does not need it.
void photo(const Sheet& sheet, double strength);

}  // namespace tonewright::core::local
