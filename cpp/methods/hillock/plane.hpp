// One plane of an image while it is enhanced: what the sweeps and refining both work on.
#pragma once

#include "methods/hillock/tones.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright::core::hillock {

// In the units of workers_for.
inline constexpr int pixel_cost = 32;

class Plane {
 public:
  Plane(const Source& source, const Delta& delta, const Destination& destination, bool is_reversed)
      : source(source),
        delta(delta),
        scale(scale_of(source, destination, is_reversed)),
        terrain(source.pixels.shape),
        workers(workers_for(source.pixels.pixel_count() * pixel_cost)),
        destination_(destination),
        tones_(workers) {}

  Tones& tones(int worker) {
    return tones_.get(worker, source, delta, destination_, scale, terrain);
  }

  // Calls visit(tones, index of the block, z, y, x, length) for each row of each block.
  template <class Visit>
  void for_each_row(Visit visit) {
    parallel_for(terrain.block_count(), workers, [&](int64_t index, int worker) {
      const Patch block = terrain.block(index);
      for_each_run(block, block_width, [&](int64_t y, int64_t x, int length) {
        visit(tones(worker), index, block.z, y, x, length);
      });
    });
  }

  // The furthest that the sweeps can move a pixel.
  double furthest_move() const {
    return extent.low < extent.high ? delta.largest * (2 + delta.largest) * extent.span() : 0;
  }

  const Source& source;
  const Delta& delta;
  const Scale scale;
  Terrain terrain;
  const int workers;
  // Of the image's own heights.
  Range extent{infinite, -infinite};

 private:
  const Destination& destination_;
  PerWorker<Tones> tones_;
};

// Pushes up the hillocks, then pushes down the valleys with what is left of delta. The result is
// in the terrain, and if it `writes` in the destination too.
void sweep(Plane& plane, bool writes);

// Sweeps, goes on toward the optimum, and writes the result.
void refine(Plane& plane, int iterations);
// The same in a video. `last` has what the frame before left, or nothing, and gets what this one
// leaves.
void carry_on(Plane& plane, int iterations, List<float>& last, double settle);

}  // namespace tonewright::core::hillock
