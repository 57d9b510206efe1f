// What `amount` and reversed ranges mean for an image, and for a curve.
#pragma once

#include "core/curve.hpp"
#include "core/input_range.hpp"

namespace tonewright::core {

// For a mapping from the range `levels` to the range `values`. Absent if the amount is 1 and
// nothing is inverted.
std::optional<Mix> mix_for(const std::optional<InputRange>& image, const Range& levels,
                           const Range& values, const Output& output);

// The same for a curve that was made earlier, and may have a mix already.
std::optional<Mix> mix_for(InputRange image, const Curve& curve, Output output);

// The curve at these levels, with its mix in its values. Tiles must keep their own levels.
Curve mixed_at(const Curve& curve, const Levels& levels);

}  // namespace tonewright::core
