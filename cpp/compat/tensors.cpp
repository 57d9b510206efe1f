#include "compat/tensors.hpp"

#include <atomic>

#include "simd/kernels/arithmetic.hpp"

namespace tonewright::core::compat {
namespace {

int workers_for_floats(const View& in) {
  return workers_for(in.pixel_count() * in.channels * size_of(in.type) / 4);
}

// Where the stretch of rows or columns from `begin` on that mix the same tiles ends.
int64_t end_of_cell(const TileWeights& axis, int64_t begin, int64_t end) {
  const int64_t* const pair = axis.tiles + 2 * begin;
  int64_t next = begin + 1;
  while (next < end && std::equal(pair, pair + 2, axis.tiles + 2 * next)) ++next;
  return next;
}

}  // namespace

bool quantize_planes(const View& in, double factor, const View& out) {
  std::atomic<bool> are_within{true};
  for_each_plane_run(in, &out, in.channels, workers_for_floats(in), [&](const PlaneRun& run) {
    auto* const levels = reinterpret_cast<uint8_t*>(run.out);
    if (are_within && !sample_kernels().quantize(run.in, in.type, factor, levels, run.length))
      are_within = false;
  });
  return are_within;
}

bool stretch_planes(const View& in, const View& out) {
  const List<SampleBounds> bounds = bounds_of_planes(in, true);
  const auto span_of = [&](const SampleBounds& plane) -> double {
    return in.type == PixelType::float32 ? float(plane.high) - float(plane.low)
                                         : plane.high - plane.low;
  };
  for (const SampleBounds& plane : bounds) {
    if (!plane.are_finite || !is_finite(span_of(plane))) return false;
  }
  for_each_plane_run(in, &out, in.channels, workers_for_floats(in), [&](const PlaneRun& run) {
    const double span = span_of(bounds[run.plane]), low = span > 0 ? bounds[run.plane].low : 0;
    sample_kernels().stretch(run.in, in.type, low, span > 0 ? span : 1, run.out, run.length);
  });
  return true;
}

void mix_tile_tables(const View& in, const TileTables& tables, const View& out) {
  const int size = size_of(out.type);
  const auto mix_cell = [&](const Patch& cell) {
    const auto table = [&](int down, int across) {
      const int64_t row = cell.z * tables.rows + tables.down.tiles[2 * cell.top + down];
      return tables.entries +
             256 * (row * tables.columns + tables.across.tiles[2 * cell.left + across]);
    };
    const uint8_t* const corners[4] = {table(0, 0), table(0, 1), table(1, 0), table(1, 1)};
    uint32_t entries[256] = {};
    for (int k = 0; k < 4; ++k) {
      for (int level = 0; level < 256; ++level)
        entries[level] |= uint32_t{corners[k][level]} << 8 * k;
    }
    for (int64_t y = cell.top; y < cell.bottom; ++y) {
      const char* const weight = tables.down.weights + y * size;
      const TableMix mix{entries, tables.across.weights + cell.left * size,
                         size == 4 ? read_unaligned<float>(weight) : read_unaligned<double>(weight),
                         tables.is_fused};
      sample_kernels().mix_tables(reinterpret_cast<const uint8_t*>(in.at(cell.z, y, cell.left)),
                                  mix, out.at(cell.z, y, cell.left), out.type,
                                  int(cell.right - cell.left));
    }
  };
  parallel_patches({{}, in.shape}, workers_for(3 * in.pixel_count()), [&](const Patch& patch, int) {
    for (Patch cell = patch; cell.top < patch.bottom; cell.top = cell.bottom) {
      cell.bottom = end_of_cell(tables.down, cell.top, patch.bottom);
      for (cell.left = patch.left; cell.left < patch.right; cell.left = cell.right) {
        cell.right = end_of_cell(tables.across, cell.left, patch.right);
        mix_cell(cell);
      }
    }
  });
}

}  // namespace tonewright::core::compat
