// What the methods that look at where pixels are have in common.
#pragma once

#include "apply/batch.hpp"
#include "histogram/resolution.hpp"

namespace tonewright::core::methods {

using PaintGroup =
    std::function<void(const Image&, int64_t group, const Range& frame, const Destination&)>;

// Finds the range of each group of planes now, and later calls `paint` for each that is to change.
// `frame_for` gives its frame, if that is not just its range.
Paint painting_groups(const Image& image, Basis basis, const Output& output, PaintGroup paint,
                      Range (*frame_for)(const Histogram&) = nullptr);

}  // namespace tonewright::core::methods
