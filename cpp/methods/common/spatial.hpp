// What the methods that look at where pixels are have in common.
#pragma once

#include "apply/batch.hpp"
#include "histogram/resolution.hpp"

namespace tonewright::core::methods {

using PaintGroup =
    std::function<void(const Image&, int64_t group, const InputRange&, const Destination&)>;

// Finds the range of each group of planes now, and later calls `paint` for each that is to change.
Paint painting_groups(const Image& image, Basis basis, const Output& output, PaintGroup paint);

}  // namespace tonewright::core::methods
