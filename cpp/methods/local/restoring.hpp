#pragma once

#include "apply/batch.hpp"
#include "methods/local/sheet.hpp"

namespace tonewright::core::local {

// Calls `restore` for each slice of each group of planes. It refuses linked channels.
Operation restoring(const Output& output, std::function<void(const Sheet&)> restore);

}  // namespace tonewright::core::local
