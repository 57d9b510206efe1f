#pragma once

#include "core/curve.hpp"
#include "core/histogram.hpp"

namespace tonewright::core::methods {

// The curves that flatten `counts`, which are laid out like those of `tones`.
Curve equalized(const Histogram& tones, const double* counts, const Range& output,
                double clip_limit = std::numeric_limits<double>::infinity());

}  // namespace tonewright::core::methods
