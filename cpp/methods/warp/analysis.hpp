// Grundland and Dodgson, "Automatic Contrast Enhancement by Histogram Warping". Tones lie in 0..1.
#pragma once

#include "core/levels.hpp"
#include "methods/warp/spline.hpp"
#include "methods/warp/tone_distribution.hpp"
#include "tonewright/parameters.hpp"

namespace tonewright::core {

struct WarpSpline {
  List<double> valleys;
  Spline spline;
};

// In increasing order. Section 2.2.
List<double> find_valleys(const ToneDistribution& tones, double pixel_count, double resolution);

// The straight line if the distribution is flat.
WarpSpline design_warp(const ToneDistribution& tones, double pixel_count, const Warp& options);

// The same for the weights of levels at these fractions, with its values there.
WarpSpline draw_warp(const double* weights, const List<double>& fractions, double pixel_count,
                     const Warp& options, const Range& output, double* values);

}  // namespace tonewright::core
