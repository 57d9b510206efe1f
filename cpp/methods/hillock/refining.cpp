// From the sweeps' result, or the last frame's, toward the optimum of the paper's linear program.
#include "methods/hillock/plane.hpp"

namespace tonewright::core::hillock {
namespace {

// With fewer, what moves is not fitted in by the end, and shakes what stands still.
constexpr int iterations_in_video = 126;

// The optimum may move a pixel further than the sweeps can. A flat frame keeps its last lifts.
Program blank_program(const Plane& plane) {
  const double reach = 4 * plane.furthest_move(), room = plane.scale.high - plane.scale.low;
  return {plane.terrain.shape(), reach > 0 ? std::min(reach, room) : room, plane.workers};
}

Program from_sweeps(Plane& plane) {
  sweep(plane, false);
  Program program = blank_program(plane);
  plane.for_each_row(
      [&](Tones& tones, int64_t, auto... row) { tones.note_lifts(row..., program); });
  plane.terrain.clear();
  return program;
}

Program from_last_frame(Plane& plane, const List<float>& last) {
  List<Range> extents(plane.terrain.block_count(), plane.extent);
  plane.for_each_row(
      [&](Tones& tones, int64_t block, auto... row) { tones.note_extent(row..., extents[block]); });
  for (const Range& each : extents) plane.extent.include(each);
  Program program = blank_program(plane);
  program.anchors = {program.size, 0, 11};
  program.changes = {program.size, 0, 12};
  plane.for_each_row(
      [&](Tones& tones, int64_t, auto... row) { tones.recall(row..., program, last.data()); });
  return program;
}

void solve(Plane& plane, Program& program, int iterations, double grip) {
  program.make_room_for_bounds(plane.delta.of_each_pixel && plane.delta.largest > 0);
  plane.for_each_row(
      [&](Tones& tones, int64_t, auto... row) { tones.note_bounds(row..., program); });
  if (iterations > 0) iterate(program, iterations, grip);
  make_feasible(program);
}

void write(Plane& plane, const Program& program) {
  plane.for_each_row([&](Tones& tones, int64_t, auto... row) { tones.write(row..., &program); });
}

}  // namespace

void refine(Plane& plane, int iterations) {
  if (iterations == 0) return sweep(plane, true);
  Program program = from_sweeps(plane);
  solve(plane, program, iterations, 0);
  write(plane, program);
}

void carry_on(Plane& plane, int iterations, List<float>& last, double settle) {
  const auto kept = static_cast<size_t>(2 * plane.source.pixels.pixel_count());
  const bool is_first = last.size() != kept;
  Program program = is_first ? from_sweeps(plane) : from_last_frame(plane, last);
  solve(plane, program, is_first ? iterations : std::max(iterations, iterations_in_video), settle);
  last.resize(kept);
  plane.for_each_row(
      [&](Tones& tones, int64_t, auto... row) { tones.remember(row..., program, last.data()); });
  write(plane, program);
}

}  // namespace tonewright::core::hillock
