// For an in_range that is reversed. A method is then shown the negated tones, which run from black
// to white as it expects. Its curve is turned by half a turn, so that it rises over the real tones,
// and the mix inverts what that gives.
#pragma once

#include "core/curve.hpp"
#include "core/histogram.hpp"

namespace tonewright::core {

Levels negated(const Levels& levels);
Histogram negated(const Histogram& histogram);

// At the negated levels, and upside down within its output.
Curve turned(const Curve& curve);

}  // namespace tonewright::core
