// Between the image and the terrain: heights and limits one way, finished pixels the other.
#pragma once

#include "core/image/writer.hpp"
#include "methods/hillock/basins.hpp"
#include "methods/hillock/program.hpp"

namespace tonewright::core::hillock {

struct Delta {
  double largest;
  std::optional<View> of_each_pixel;
};

// If the input range `is_reversed`, heights fall as tones rise. See core/mirroring.hpp.
Scale scale_of(const Source& source, const Destination& destination, bool is_reversed);

// One for each worker.
class Tones {
 public:
  Tones(const Source& source, const Delta& delta, const Destination& destination,
        const Scale& scale, const Terrain& terrain);

  // Each gets a block ready for its scan, and says which limits it gave.
  std::array<bool, 2> prepare_hillocks(const Patch& block, Scanner& scanner);
  std::array<bool, 2> prepare_valleys(const Patch& block, Scanner& scanner);

  // The rest take a row that is at most a block wide.
  // The lifts that make the image the terrain.
  void note_lifts(int64_t z, int64_t y, int64_t x, int length, const Program& program);
  // Or those of a video's last frame, of which `last` has the lifts and then the heights.
  void recall(int64_t z, int64_t y, int64_t x, int length, const Program& program,
              const float* last);
  void remember(int64_t z, int64_t y, int64_t x, int length, const Program& program, float* last);
  // Widens `extent` to hold their heights.
  void note_extent(int64_t z, int64_t y, int64_t x, int length, Range& extent);
  // Their floors, ceilings and allowances.
  void note_bounds(int64_t z, int64_t y, int64_t x, int length, const Program& program);
  // Writes the terrain, or else the image with these lifts.
  void write(int64_t z, int64_t y, int64_t x, int length, const Program* program = nullptr);

 private:
  Run<double> read(int64_t z, int64_t y, int64_t x, int length, double* heights);
  const double* deltas(int64_t z, int64_t y, int64_t x, int length);

  const Source& source_;
  const Delta& delta_;
  const Terrain& terrain_;
  const TerrainKernels& kernels_ = terrain_kernels();
  Scale scale_;
  Line line_;
  Reader<double> reader_, saturating_reader_;
  Writer<double> writer_;
  alignas(64) double deltas_[tile_stride];
};

}  // namespace tonewright::core::hillock
