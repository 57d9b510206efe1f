// A histogram that also notes the least and greatest tone in each bin, so that real-valued data
// can be described by values that occur in it.
#pragma once

#include <vector>

#include "image/levels.hpp"
#include "image/source.hpp"
#include "measure/extent.hpp"

namespace tonewright {

struct SurveyBin {
  int64_t count = 0;
  Extent tones;
};

// Tones beyond the levels count as the end levels.
std::vector<SurveyBin> survey(const Source& source, const Levels& levels);

}  // namespace tonewright
