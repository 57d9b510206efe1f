// Counting linear light, which may span any number of stops.
#pragma once

#include "histogram/measure.hpp"

namespace tonewright::core {

// Its levels are black and then four for each stop, over the part of the range that the picture
// uses.
Histogram measure_light(Pixels& pixels, const PlaneInfo& plane_info);

}  // namespace tonewright::core
