// Haze adds grey to every pixel, and a curve that takes it off again must scale colours about the
// tone that becomes black, not about zero.
#pragma once

#include "core/curve.hpp"
#include "core/histogram.hpp"

namespace tonewright::core {

// That tone, as Chroma::black: where the line through the curve's dark and bright ends reaches the
// bottom of the output. `curve` is at the histogram's levels, and tiles are averaged.
double black_point_of(const Curve& curve, const Histogram& histogram);

// Chroma::span. A glint widens the range, but must not make the picture count as dark.
double picture_span_of(const Curve& curve, const Histogram& histogram);

}  // namespace tonewright::core
