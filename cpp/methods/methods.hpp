// The methods that are designed in C++. The manual says what their parameters mean.
#pragma once

#include <array>

#include "design/designer.hpp"
#include "design/warp.hpp"
#include "octm/curves.hpp"

namespace tonewright::methods {

Designer equalize();
Designer clahe(double clip_limit);
Designer gated_equalize(double strength, double threshold, double stretch);
// `max_slope` may be infinite.
Designer stretch(const Range& percentiles, double max_slope);
// Pixels are weighed by their edges, by their importance, or by nothing.
Designer warp(const WarpOptions& options, Gathering weighing);
// The straight line must meet the limits, so that every histogram has a solution.
Designer octm(const OctmLimits& limits);

// Fixed curves. Positions are in the image's own units.
Designer negative();
Designer log(double compression);
Designer inverse_log(double compression);
Designer gamma(double exponent, double gain);
Designer threshold(double level);
// Pairs of input and output, in order of input.
Designer piecewise(const std::vector<std::array<double, 2>>& points);
Designer slice_levels(const Range& band, bool keep, std::optional<double> highlight);
Designer black_white_stretch(std::optional<double> black, std::optional<double> white,
                             double black_slope, double white_slope);
// In black and white, or else as the image with only those bits.
Designer bit_planes(const std::vector<int>& planes, bool in_black_and_white);

}  // namespace tonewright::methods
