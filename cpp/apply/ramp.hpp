// Recognising a curve that is a straight line, which is mapped without any table.
#pragma once

#include <optional>

#include "core/curve.hpp"

namespace tonewright::core {

// The ramp that a single curve follows, but for rounding errors, and within its output range.
std::optional<Ramp> ramp_of(const Curve& curve);

// The same if `lookup` can take it for these types, and gets from it what a table would give.
std::optional<Ramp> integer_ramp_of(const Curve& curve, PixelType in, PixelType out);

}  // namespace tonewright::core
