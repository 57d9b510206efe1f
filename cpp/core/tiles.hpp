// A grid of tiles, and how it lies along one axis. Mirroring the image mirrors the tiles.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/errors.hpp"
#include "core/image/view.hpp"

namespace tonewright::core {

struct Grid {
  // How many of the last axes it lies along. With none, there is one histogram or curve.
  int axes = 0;
  Index3 tiles{1, 1, 1};
  // Blocks, unlike tiles, share no pixels.
  bool is_of_blocks = false;
  // Otherwise each pixel takes the curve of just the tile that its centre is in, or of its block.
  bool is_blended = true;

  bool is_tiled() const { return axes > 0; }
  int64_t count() const { return tiles[0] * tiles[1] * tiles[2]; }

  // The size of a table with `levels` entries for each tile. Refuses an absurd one.
  int64_t entries(int levels) const {
    double all = levels;
    for (const int64_t along : tiles) {
      require(along > 0, "a grid needs at least one tile on each axis");
      all *= static_cast<double>(along);
    }
    require(all <= 0x1p27, "a grid may have at most 2**27 levels in all");
    return count() * levels;
  }
};

struct TileAxis {
  int64_t length;
  int64_t tiles;
  bool is_blended = true, is_of_blocks = false;

  static TileAxis of(const Grid& grid, int axis, int64_t length) {
    return {length, grid.tiles[axis], grid.is_blended, grid.is_of_blocks};
  }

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
    const int64_t block = is_of_blocks ? ((pixel + 1) * tiles - 1) / length : 0;
    const double own = is_of_blocks ? double(block) : std::floor(centres + 0.5);
    const double inside = std::clamp(is_blended ? centres : own, 0.0, tiles - 1.0);
    const int64_t cell = std::min(static_cast<int64_t>(inside), cells() - 1);
    return {cell, inside - cell};
  }
};

}  // namespace tonewright::core
