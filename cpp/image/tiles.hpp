// How a grid of tiles lies along one axis of an image. Mirroring the image mirrors the tiles.
#pragma once

#include <algorithm>
#include <cstdint>

namespace tonewright {

struct TileAxis {
  int64_t length;
  int64_t tiles;

  // A pixel that an edge cuts through belongs to the tiles on both sides.
  int64_t begin(int64_t tile) const {
    return length / tiles * tile + length % tiles * tile / tiles;
  }
  int64_t end(int64_t tile) const { return length - begin(tiles - 1 - tile); }

  // A cell reaches from one tile's centre to the next; the outer cells also take the margins.
  int64_t cells() const { return std::max<int64_t>(tiles - 1, 1); }
  int64_t far_tile(int64_t cell) const { return std::min(cell + 1, tiles - 1); }

  struct Place {
    int64_t cell;
    double weight;  // of the cell's far tile
  };

  Place place(int64_t pixel) const {
    const double centres = (pixel + 0.5) * tiles / length - 0.5;
    const double inside = std::clamp(centres, 0.0, tiles - 1.0);
    const int64_t cell = std::min(static_cast<int64_t>(inside), cells() - 1);
    return {cell, inside - cell};
  }
};

}  // namespace tonewright
