// A method's parameters as the engine takes them.
#pragma once

#include "api/engine.hpp"
#include "tonewright/tonewright.hpp"

namespace tonewright::api {

struct Recipe {
  const char* name;
  core::Designer designer;
  // Absent if it takes no window.
  std::optional<core::WindowRule> window{};
  Size usual_grid = no_tiles;
};

Recipe recipe_for(const Method& method);

}  // namespace tonewright::api
