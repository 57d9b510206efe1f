// What torchvision and kornia do to floats. Each `out` is shaped like its `in`.
#pragma once

#include "compat/planes.hpp"

namespace tonewright::core::compat {

// To bytes: sample * factor, truncated. False if a sample is not within 0..1.
bool quantize_planes(const View& in, double factor, const View& out);

// Takes each plane's least sample to 0 and its greatest to 1. A constant plane is only clamped.
// False, and nothing written, if a sample or a plane's span is not finite.
bool stretch_planes(const View& in, const View& out);

// For each row or column: the two tiles whose tables it mixes, and the weight of the second.
struct TileWeights {
  const int64_t* tiles;  // in pairs
  const char* weights;   // of the output's type
};

struct TileTables {
  const uint8_t* entries;  // planes x rows x columns x 256
  int64_t rows, columns;
  TileWeights down, across;
  bool is_fused;
};

// Each slice is one plane, with plain rows. Results are within 0..1.
void mix_tile_tables(const View& in, const TileTables& tables, const View& out);

}  // namespace tonewright::core::compat
