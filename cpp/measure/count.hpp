// Histograms: plain, masked, gated or weighted, of the whole image or of each tile.
#pragma once

#include <vector>

#include "image/levels.hpp"
#include "image/source.hpp"
#include "measure/statistic.hpp"

namespace tonewright {

// Arrays that are added to. They must start at zero.
struct Tallies {
  int64_t* counts;              // tiles x levels
  int64_t* gathered = nullptr;  // tiles x levels: what the statistic counts or sums
  int64_t* totals = nullptr;    // tiles: the differences that a difference gate saw
};

// The part of source.core in each tile of a grid laid over the whole image, in row-major order.
std::vector<Box> grid_boxes(const Source& source, const Index3& grid);

// One histogram for each box.
void count(const Source& source, const Levels& levels, const std::vector<Box>& boxes,
           const Statistic& statistic, const Tallies& tallies);

}  // namespace tonewright
