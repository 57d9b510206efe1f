// From histograms to curves: a method, and what happens around every method.
#pragma once

#include <functional>

#include "core/curve.hpp"
#include "histogram/measure.hpp"

namespace tonewright::core {

// A method with its parameters. It knows nothing of types, colour, masks or threads.
struct CurveBuilder {
  HistogramSpec spec;
  // Except for light, it is never given a flat image or an empty tile, but a tile may hold just one
  // level. For an image that it would leave alone it may return any curve marked as the identity.
  std::function<Curve(const Histogram& histogram, const Range& output)> design;
  // Otherwise the curve's chroma follows from its black point.
  bool chooses_chroma = false;
  // Whether only the thread that made the call may design, or drop a design.
  bool needs_caller = false;
};

// `shape` is that of the image that the tiles cover, if it is known. A curve that is never to
// meet luma can do without the search for a black point.
Curve design(const CurveBuilder& builder, Histogram histogram, const Output& output,
             const std::optional<Index3>& shape, bool may_meet_luma = true);

// What an image of at most one tone gets in place of any design.
std::optional<Curve> line_if_flat(const Histogram& histogram, const Output& output);

}  // namespace tonewright::core
