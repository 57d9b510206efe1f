// Applies a curve, or a grid of curves, with masks, nodata and colour.
#pragma once

#include "core/curve.hpp"
#include "core/image/writer.hpp"

namespace tonewright::core {

// Chooses between a line, a table, interpolation and blending. The size of the image has a say only
// where that changes no pixel.
void map(const std::vector<Source>& planes, const Curve& curve, const Destination& destination);

}  // namespace tonewright::core
