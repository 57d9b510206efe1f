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

// The curve of one window, whose slope is limited as a tile's is.
void warp_window(const double* counts, const Levels& levels, const Warp& options,
                 const Range& output, double* values);

}  // namespace tonewright::core
