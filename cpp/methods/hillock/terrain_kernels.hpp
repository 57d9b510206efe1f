// The work that the sweeps do on every pixel, a row at a time.
#pragma once

#include <cstdint>

#include "runtime/dispatch.hpp"

namespace tonewright::core {
namespace hillock {

inline constexpr int block_width = 256;
inline constexpr int block_height = 64;
// A block is scanned in a tile that has a margin all round.
inline constexpr int tile_stride = block_width + 16;
inline constexpr int tile_origin = tile_stride + 16;
inline constexpr int tile_size = tile_origin + (block_height + 1) * tile_stride;

// The bits that say what is special about a pixel.
enum Mark {
  summit,
  // The neighbour on this side is higher, and may be on another hillock than the one climbed to.
  saddle_north,
  saddle_east,
  saddle_south,
  // The pixel's limit is lower than that of all its higher neighbours.
  tight_gain,
  tight_room
};

inline constexpr double weight_parts = 10000;

// A power of two brings the input range within -1..1 without rounding.
struct Scale {
  double unit;
  double low, high;  // in heights
  // The weights of luma, as whole numbers of these parts.
  double red_parts, blue_parts;
};

// From heights to the output.
struct Line {
  double from, slope, to;
};

}  // namespace hillock

struct TerrainKernels {
  // Heights from one plane or three. `valid` may be null.
  void (*measure)(const double* const planes[3], int plane_count, const uint8_t* valid,
                  hillock::Scale scale, double* heights, int length);
  // How far each colour's luma can rise before a channel leaves the range.
  void (*gamut_room)(const double* const rgb[3], const double* heights, hillock::Scale scale,
                     float* room, int length);
  // Raises `spent` to the factor by which the step down to a neighbour has grown. The heights are
  // upside down, and the originals are not.
  void (*note_spent)(const double* heights, const double* originals, const double* neighbours,
                     const double* original_neighbours, double* spent, int length);
  // What is left of each delta. Null for `spent` means that none has been spent.
  void (*gain_left)(const double* deltas, const double* spent, float* gains, int length);
  // Copies heights, and widens the extent of each column.
  void (*copy)(const double* from, double* to, double* lows, double* highs, int length);
  // For the row of a tile that starts at `first`: which neighbours are higher, one of them to climb
  // to, and the marks.
  void (*orient)(const double* tile, int first, uint8_t* higher, uint16_t* uphill, uint8_t* marks,
                 int length);
  void (*mark_tight)(const float* limits, const uint8_t* higher, hillock::Mark mark, uint8_t* marks,
                     int length);
  // The output samples, given the new heights.
  void (*render)(const double* const planes[3], int plane_count, const double* heights,
                 hillock::Scale scale, hillock::Line line, double* const out[3], int length);
};

TW_DECLARE_KERNELS(TerrainKernels, terrain_kernels)

}  // namespace tonewright::core
