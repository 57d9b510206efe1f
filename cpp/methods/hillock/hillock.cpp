// K. Subr, A. Majumder and S. Irani, "Greedy Algorithm for Local Contrast Enhancement of Images".
#include <cmath>
#include <utility>

#include "methods/common/spatial.hpp"
#include "methods/hillock/tones.hpp"
#include "methods/hillock/tree.hpp"
#include "methods/methods.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright::core::hillock {
namespace {

// In the units of workers_for.
constexpr int pixel_cost = 32;
// With fewer, what moves is not fitted in by the end, and shakes what stands still.
constexpr int iterations_in_video = 126;
constexpr int64_t max_pixels = (int64_t{1} << 31) - 1;

// Pushes up the hillocks, then pushes down the valleys with what is left of delta. Refining goes
// on from there.
class Sweeper {
 public:
  Sweeper(const Source& source, const Delta& delta, const Destination& destination,
          bool is_reversed)
      : source_(source),
        delta_(delta),
        destination_(destination),
        scale_(scale_of(source, destination, is_reversed)),
        terrain_(source.pixels.shape),
        workers_(workers_for(source.pixels.pixel_count() * pixel_cost)),
        tones_(workers_) {}

  void run(int iterations) {
    sweep_twice(iterations == 0);
    if (iterations == 0) return;
    Program program = from_terrain();
    solve(program, iterations, 0);
    write(program);
  }

  // For a video. `last` has what the frame before left, or nothing, and gets what this one leaves.
  void carry_on(int iterations, List<float>& last, double settle) {
    const auto kept = static_cast<size_t>(2 * source_.pixels.pixel_count());
    const bool is_first = last.size() != kept;
    if (is_first) sweep_twice(false);
    Program program = is_first ? from_terrain() : from_last_frame(last);
    solve(program, is_first ? iterations : std::max(iterations, iterations_in_video), settle);
    last.resize(kept);
    for_each_row(
        [&](Tones& tones, int64_t, auto... row) { tones.remember(row..., program, last.data()); });
    write(program);
  }

 private:
  using Prepare = std::array<bool, 2> (Tones::*)(const Patch&, Scanner&);

  Tones& tones(int worker) {
    return tones_.get(worker, source_, delta_, destination_, scale_, terrain_);
  }

  // Each large array is freed as soon as the next is made from it.
  void sweep(Prepare prepare, double ceiling, bool last, bool writes) {
    const int64_t buffer_size = source_.pixels.pixel_count() / 2;
    Findings findings{Pile<Bounds>(buffer_size), Pile<Saddle>(buffer_size)};
    List<Scan> scans = scan(prepare, findings);

    double lowest = infinite, highest = -infinite;
    uint32_t basins = 0;
    for (Scan& scan : scans) {
      scan.offset = std::exchange(basins, basins + scan.summits.size);
      lowest = std::min(lowest, scan.lowest);
      highest = std::max(highest, scan.highest);
    }
    if (!last) {
      widen_extent(lowest, highest);
      snap_ = snap_for(lowest, highest);
    }

    Buffer<Saddle> saddles = sorted(stitched(scans, findings), lowest, highest, workers_);
    findings.saddles.clear();
    Tree tree(scans, saddles.size(), {delta_.largest, lowest, ceiling, snap_});
    findings.summits.clear();
    tree.sink(std::move(saddles));
    tree.push();
    lift(tree, scans, writes);
  }

  List<Scan> scan(Prepare prepare, Findings& findings) {
    List<Scan> scans(terrain_.block_count());
    PerWorker<Scanner> scanners(workers_);
    parallel_for(terrain_.block_count(), workers_, [&](int64_t index, int worker) {
      const Patch block = terrain_.block(index);
      Scanner& scanner = scanners.get(worker, findings);
      scans[index] = scanner.scan(terrain_, block, (tones(worker).*prepare)(block, scanner));
    });
    return scans;
  }

  List<Portion<Saddle>> stitched(const List<Scan>& scans, Findings& findings) const {
    List<Portion<Saddle>> lists(2 * scans.size());
    parallel_for(terrain_.block_count(), workers_, [&](int64_t index, int /*worker*/) {
      const List<Saddle> seams = stitch(terrain_, scans, index);
      lists[2 * index] = scans[index].saddles;
      lists[2 * index + 1] = findings.saddles.keep(seams.data(), seams.size());
    });
    return lists;
  }

  // Calls visit(tones, index of the block, z, y, x, length) for each row of each block.
  template <class Visit>
  void for_each_row(Visit visit) {
    parallel_for(terrain_.block_count(), workers_, [&](int64_t index, int worker) {
      const Patch block = terrain_.block(index);
      for_each_run(block, block_width, [&](int64_t y, int64_t x, int length) {
        visit(tones(worker), index, block.z, y, x, length);
      });
    });
  }

  void lift(const Tree& tree, const List<Scan>& scans, bool writes) {
    for_each_row([&](Tones& tones, int64_t index, int64_t z, int64_t y, int64_t x, int length) {
      tree.lift_and_flip(scans[index].offset, terrain_.basins(z, y, x), terrain_.heights(z, y, x),
                         length);
      if (writes) tones.write(z, y, x, length);
    });
  }

  // Valleys are the hillocks of the terrain upside down, which is how a sweep leaves it.
  void sweep_twice(bool writes) {
    sweep(&Tones::prepare_hillocks, scale_.high, false, false);
    sweep(&Tones::prepare_valleys, -scale_.low, true, writes);
  }

  // The optimum may move a pixel further than the sweeps can. A flat frame keeps its last lifts.
  Program blank_program() const {
    const double reach = 4 * furthest_move(), room = scale_.high - scale_.low;
    return {terrain_.shape(), reach > 0 ? std::min(reach, room) : room, workers_};
  }

  Program from_terrain() {
    Program program = blank_program();
    for_each_row([&](Tones& tones, int64_t, auto... row) { tones.note_lifts(row..., program); });
    terrain_.clear();
    return program;
  }

  Program from_last_frame(const List<float>& last) {
    terrain_.clear();
    List<Range> extents(terrain_.block_count(), extent_);
    for_each_row([&](Tones& tones, int64_t block, auto... row) {
      tones.note_extent(row..., extents[block]);
    });
    for (const Range& each : extents) widen_extent(each.low, each.high);
    Program program = blank_program();
    program.anchors = {program.size, 0, 11};
    program.changes = {program.size, 0, 12};
    for_each_row(
        [&](Tones& tones, int64_t, auto... row) { tones.recall(row..., program, last.data()); });
    return program;
  }

  void solve(Program& program, int iterations, double grip) {
    program.make_room_for_bounds(delta_.of_each_pixel && delta_.largest > 0);
    for_each_row([&](Tones& tones, int64_t, auto... row) { tones.note_bounds(row..., program); });
    if (iterations > 0) iterate(program, iterations, grip);
    make_feasible(program);
  }

  void write(const Program& program) {
    for_each_row([&](Tones& tones, int64_t, auto... row) { tones.write(row..., &program); });
  }

  void widen_extent(double lowest, double highest) {
    extent_ = {std::min(extent_.low, lowest), std::max(extent_.high, highest)};
  }

  double furthest_move() const {
    return extent_.low < extent_.high ? delta_.largest * (2 + delta_.largest) * extent_.span() : 0;
  }

  // The lifts of integers lose their last bits, so that every later sum is exact. Otherwise two
  // neighbours lifted by the same half level could be rounded toward each other.
  double snap_for(double lowest, double highest) const {
    const PixelType type = source_.pixels.type;
    if (is_floating(type) || !(lowest < highest)) return 0;
    const double reach = std::min(std::max(-lowest, highest) + furthest_move(), 1.0);
    // Short integers are made positive as they are stored.
    const double stored = std::abs(scale_.unit) * (size_of(type) == 1 ? 0x1p8 : 0x1p16);
    return std::ldexp(8.0, std::ilogb(std::max(reach, stored)));
  }

  const Source& source_;
  const Delta& delta_;
  const Destination& destination_;
  Scale scale_;
  // Of the image's own heights.
  Range extent_{infinite, -infinite};
  double snap_ = 0;
  Terrain terrain_;
  int workers_;
  PerWorker<Tones> tones_;
};

Operation sweeping(const Hillock& given, const Context& context) {
  const auto plan = [given, output = context.output](const Image& whole, Carried* carried) {
    if (const int64_t pixels = whole.pixels.pixel_count(); pixels > max_pixels) {
      refuse("hillock's limit is %.0f pixels, but the image has %.0f", double{max_pixels},
             static_cast<double>(pixels));
    }
    const auto paint = [given, carried](const Image& image, int64_t group, const Range&,
                                        const Destination& destination) {
      const Delta delta = image.weights ? Delta{image.weights->largest, image.weights->values}
                                        : Delta{given.delta, {}};
      const bool is_reversed = InputRange::of(image, group).is_reversed;
      if (carried) carried->planes.resize(image.group_count() * image.planes_in_group());
      int64_t number = group * image.planes_in_group();
      for (const Source& plane : image.planes(group)) {
        Sweeper sweeper(plane, delta, destination, is_reversed);
        carried ? sweeper.carry_on(given.refine, carried->planes[number++], carried->settle)
                : sweeper.run(given.refine);
      }
    };
    return methods::painting_groups(whole, Basis::fixed, output, paint);
  };
  Operation operation{[plan](const Image& image) { return plan(image, nullptr); }, pixel_cost};
  operation.plan_in_video = plan;
  return operation;
}

}  // namespace
}  // namespace tonewright::core::hillock

namespace tonewright::core::methods {

Declaration hillock() {
  return Declare<Hillock>("hillock", Declaration::Kind::spatial)
      .parameter("delta", &Hillock::delta, Check::number(0).or_array())
      .as_weights()
      .parameter("refine", &Hillock::refine, Check::integer(0, 1e6))
      .carrying_on()
      .spanning_type()
      .operation(core::hillock::sweeping);
}

}  // namespace tonewright::core::methods
