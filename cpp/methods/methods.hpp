// The methods that are designed in C++. The manual says what their parameters mean.
#pragma once

#include <array>

#include "methods/common/designer.hpp"
#include "methods/octm/curves.hpp"
#include "methods/warp/analysis.hpp"

namespace tonewright::core::methods {

struct GatedOptions {
  double strength = 1, threshold = 0.04, stretch = 1;
  // In the image's own units. If absent, they are taken from the histogram.
  std::optional<double> black{}, white{};
  double min_uniform = 0.25;
};

Designer automatically(double strength);
Designer equalize();
Designer clahe(double clip_limit);
Designer gated_equalize(const GatedOptions& options);
// `max_slope` may be infinite. If it is absent, only tiles have a limit.
Designer stretch(const Range& percentiles, std::optional<double> max_slope);
Designer stretch_about_the_mean(double sigmas, std::optional<double> max_slope);
Designer zscale(double contrast);
Designer midtone(double sigmas, double target);
Designer asinh(double softening, const Range& percentiles);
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

}  // namespace tonewright::core::methods
