// K. Subr, A. Majumder and S. Irani, "Greedy Algorithm for Local Contrast Enhancement of Images".
#pragma once

#include "core/image/writer.hpp"

namespace tonewright::core::hillock {

inline constexpr int64_t max_pixels = (int64_t{1} << 31) - 1;

struct Delta {
  double largest;
  std::optional<View> of_each_pixel;
};

// Pushes up the hillocks, then pushes down the valleys with what is left of delta.
void enhance(const Source& source, const Delta& delta, const Destination& destination);

}  // namespace tonewright::core::hillock
