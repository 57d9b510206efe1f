// What a page would look like with nothing on it.
#pragma once

#include "methods/local/sheet.hpp"

namespace tonewright::core::local {

struct Paper {
  // Under its light and its shadows.
  std::array<Field, 3> colors;
  // 1 where a picture or a large patch of colour covers it, and 0 away from those.
  Field pictures;
};

Paper paper_of(const Sheet& sheet);

}  // namespace tonewright::core::local
