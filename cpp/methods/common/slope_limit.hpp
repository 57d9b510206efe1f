// A limit on the slope of any increasing curve.
#pragma once

#include "core/check.hpp"
#include "core/curve.hpp"
#include "core/histogram.hpp"

namespace tonewright::core {

// Many tiles are nearly flat, and without a limit their noise would fill the range. This is the
// most that `clahe` reaches by default.
inline constexpr double default_tile_slope = 3;

inline Check optional_slope_limit() { return Check::number(1).or_infinity().or_none(); }

// The limit that is given, or else the default for tiles, or else an infinite one.
double slope_limit(std::optional<double> given, const Grid& grid);

// Cuts each tile's slope at `limit` times the neutral one, which is at least 1. What is cut off is
// handed back evenly, as in `clahe`, so the curves go from black to white. `curve` is at the
// histogram's levels.
void limit_slopes(Curve& curve, const Histogram& histogram, double limit);
// The same for the values of one curve, from each level to the next.
void limit_slopes(double* values, const Levels& levels, const Range& output, double limit);

}  // namespace tonewright::core
