#pragma once

#include "methods/local/sheet.hpp"

namespace tonewright::core::local {

// Divides a page by its paper, and then takes that to white and its ink to black.
void document(const Sheet& sheet);

}  // namespace tonewright::core::local
