// Applies a curve, or a grid of curves, with masks, nodata and colour.
#pragma once

#include "apply/mappers.hpp"
#include "apply/pipeline.hpp"

namespace tonewright {

void map(const Source& source, const Curves& curves, const Chroma& chroma,
         const Destination& destination);

}  // namespace tonewright
