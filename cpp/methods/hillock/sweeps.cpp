// The paper's greedy algorithm.
#include <cmath>
#include <utility>

#include "methods/hillock/plane.hpp"
#include "methods/hillock/tree.hpp"

namespace tonewright::core::hillock {
namespace {

class Sweeper {
 public:
  explicit Sweeper(Plane& plane) : plane_(plane), terrain_(plane.terrain) {}

  // Valleys are the hillocks of the terrain upside down, which is how a sweep leaves it.
  void run(bool writes) {
    sweep(&Tones::prepare_hillocks, plane_.scale.high, true, false);
    sweep(&Tones::prepare_valleys, -plane_.scale.low, false, writes);
  }

 private:
  using Prepare = std::array<bool, 2> (Tones::*)(const Patch&, Scanner&);

  // Each large array is freed as soon as the next is made from it.
  void sweep(Prepare prepare, double ceiling, bool is_first, bool writes) {
    const int64_t buffer_size = plane_.source.pixels.pixel_count() / 2;
    Findings findings{Pile<Bounds>(buffer_size), Pile<Saddle>(buffer_size)};
    List<Scan> scans = scan(prepare, findings);

    Range heights{infinite, -infinite};
    uint32_t basins = 0;
    for (Scan& scan : scans) {
      scan.offset = std::exchange(basins, basins + scan.summits.size);
      heights.include({scan.lowest, scan.highest});
    }
    if (is_first) {
      plane_.extent = heights;
      snap_ = snap();
    }

    Buffer<Saddle> saddles =
        sorted(stitched(scans, findings), heights.low, heights.high, plane_.workers);
    findings.saddles.clear();
    Tree tree(scans, saddles.size(), {plane_.delta.largest, heights.low, ceiling, snap_});
    findings.summits.clear();
    tree.sink(std::move(saddles));
    tree.push();
    lift(tree, scans, writes);
  }

  List<Scan> scan(Prepare prepare, Findings& findings) {
    List<Scan> scans(terrain_.block_count());
    PerWorker<Scanner> scanners(plane_.workers);
    parallel_for(terrain_.block_count(), plane_.workers, [&](int64_t index, int worker) {
      const Patch block = terrain_.block(index);
      Scanner& scanner = scanners.get(worker, findings);
      scans[index] = scanner.scan(terrain_, block, (plane_.tones(worker).*prepare)(block, scanner));
    });
    return scans;
  }

  List<Portion<Saddle>> stitched(const List<Scan>& scans, Findings& findings) const {
    List<Portion<Saddle>> lists(2 * scans.size());
    parallel_for(terrain_.block_count(), plane_.workers, [&](int64_t index, int /*worker*/) {
      const List<Saddle> seams = stitch(terrain_, scans, index);
      lists[2 * index] = scans[index].saddles;
      lists[2 * index + 1] = findings.saddles.keep(seams.data(), seams.size());
    });
    return lists;
  }

  void lift(const Tree& tree, const List<Scan>& scans, bool writes) {
    plane_.for_each_row(
        [&](Tones& tones, int64_t index, int64_t z, int64_t y, int64_t x, int length) {
          tree.lift_and_flip(scans[index].offset, terrain_.basins(z, y, x),
                             terrain_.heights(z, y, x), length);
          if (writes) tones.write(z, y, x, length);
        });
  }

  // The lifts of integers lose their last bits, so that every later sum is exact. Otherwise two
  // neighbours lifted by the same half level could be rounded toward each other.
  double snap() const {
    const PixelType type = plane_.source.pixels.type;
    const auto [lowest, highest] = plane_.extent;
    if (is_floating(type) || !(lowest < highest)) return 0;
    const double reach = std::min(std::max(-lowest, highest) + plane_.furthest_move(), 1.0);
    // Short integers are made positive as they are stored.
    const double stored = std::abs(plane_.scale.unit) * (size_of(type) == 1 ? 0x1p8 : 0x1p16);
    return std::ldexp(8.0, std::ilogb(std::max(reach, stored)));
  }

  Plane& plane_;
  const Terrain& terrain_;
  double snap_ = 0;
};

}  // namespace

void sweep(Plane& plane, bool writes) {
  plane.terrain.allocate();
  Sweeper(plane).run(writes);
}

}  // namespace tonewright::core::hillock
