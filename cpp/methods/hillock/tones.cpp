#include "methods/hillock/tones.hpp"

#include <cmath>

namespace tonewright::core::hillock {
namespace {

Line line_of(const Destination& destination, const Scale& scale) {
  if (destination.low == destination.in_low && destination.high == destination.in_high) {
    return {0, 1 / scale.unit, 0};
  }
  const double from = destination.in_low * scale.unit, to = destination.in_high * scale.unit;
  return {from, (destination.high - destination.low) / (to - from), destination.low};
}

}  // namespace

Scale scale_of(const Source& source, const Destination& destination, bool is_reversed) {
  const double reach = std::max(std::abs(destination.in_low), std::abs(destination.in_high));
  const double unit =
      std::ldexp(is_reversed ? -1 : 1, -std::clamp(std::ilogb(reach) + 1, -1022, 1023));
  const Range heights = Range{destination.in_low * unit, destination.in_high * unit}.ascending();
  const auto [red, blue] = source.luma_weights;
  return {unit, heights.low, heights.high, std::nearbyint(red * weight_parts),
          std::nearbyint(blue * weight_parts)};
}

Tones::Tones(const Source& source, const Delta& delta, const Destination& destination,
             const Scale& scale, const Terrain& terrain)
    : source_(source),
      delta_(delta),
      terrain_(terrain),
      scale_(scale),
      line_(line_of(destination, scale_)),
      reader_(source, Infinities::invalid),
      saturating_reader_(source, Infinities::valid),
      writer_(source, destination) {
  std::fill_n(deltas_, tile_stride, delta.largest);
}

Run<double> Tones::read(int64_t z, int64_t y, int64_t x, int length, double* heights) {
  const Run<double> run = reader_.read_planes(z, y, x, length);
  kernels_.measure(run.planes, source_.plane_count(), run.valid, scale_, heights, length);
  return run;
}

const double* Tones::deltas(int64_t z, int64_t y, int64_t x, int length) {
  if (delta_.of_each_pixel) {
    load_doubles(delta_.of_each_pixel->samples(z, y, x), deltas_, length);
  }
  return deltas_;
}

std::array<bool, 2> Tones::prepare_hillocks(const Patch& block, Scanner& scanner) {
  const int width = width_of(block);
  for (int64_t y = block.top; y < block.bottom; ++y) {
    double* const heights = terrain_.heights(block.z, y, block.left);
    const Run<double> run = read(block.z, y, block.left, width, heights);
    if (delta_.of_each_pixel) {
      kernels_.gain_left(deltas(block.z, y, block.left, width), nullptr,
                         scanner.limits(gain, y - block.top), width);
    }
    if (source_.is_luma()) {
      kernels_.gamut_room(run.planes, heights, scale_, scanner.limits(room, y - block.top), width);
    }
  }
  return {delta_.of_each_pixel.has_value(), source_.is_luma()};
}

// A valley may steepen only as much as every step out of its pixels has left of its budget.
std::array<bool, 2> Tones::prepare_valleys(const Patch& block, Scanner& scanner) {
  const auto [depth, rows, columns] = terrain_.shape();
  const int64_t z = block.z, x = block.left;
  const int width = width_of(block);
  const int before = x > 0, after = block.right < columns;
  alignas(64) double recent[3][tile_stride], other_slice[block_width], spent[block_width];
  const auto original = [&](int64_t y) { return recent[y % 3] + 8; };
  const auto fetch = [&](int64_t y) {
    read(z, y, x - before, before + width + after, original(y) - before);
  };

  if (block.top > 0) fetch(block.top - 1);
  fetch(block.top);
  for (int64_t y = block.top; y < block.bottom; ++y) {
    if (y + 1 < rows) fetch(y + 1);
    std::fill_n(spent, width, 1.0);
    const double* const heights = terrain_.heights(z, y, x);
    const auto note = [&](int64_t step, const double* originals, int begin, int end) {
      kernels_.note_spent(heights + begin, original(y) + begin, heights + begin + step,
                          originals + begin, spent + begin, end - begin);
    };
    note(-1, original(y) - 1, 1 - before, width);
    note(1, original(y) + 1, 0, width - 1 + after);
    for (const int side : {-1, 1}) {
      if (y + side >= 0 && y + side < rows) note(side * columns, original(y + side), 0, width);
      if (z + side >= 0 && z + side < depth) {
        read(z + side, y, x, width, other_slice);
        note(side * terrain_.pixel_step(0), other_slice, 0, width);
      }
    }
    kernels_.gain_left(deltas(z, y, x, width), spent, scanner.limits(gain, y - block.top), width);
  }
  return {true, false};
}

void Tones::note_lifts(int64_t z, int64_t y, int64_t x, int length, const Program& program) {
  alignas(64) double heights[block_width];
  read(z, y, x, length, heights);
  program_kernels().lifts_to(terrain_.heights(z, y, x), heights, 1 / program.quantum,
                             program.lifts.at(terrain_.offset(z, y, x)), length);
}

void Tones::note_extent(int64_t z, int64_t y, int64_t x, int length, Range& extent) {
  alignas(64) double heights[block_width];
  read(z, y, x, length, heights);
  auto [low, high] = extent;
  for (int i = 0; i < length; ++i)
    low = std::min(low, heights[i]), high = std::max(high, heights[i]);
  extent = {low, high};
}

void Tones::recall(int64_t z, int64_t y, int64_t x, int length, const Program& program,
                   const float* last) {
  alignas(64) double heights[block_width];
  read(z, y, x, length, heights);
  const int64_t first = terrain_.offset(z, y, x);
  program_kernels().recall(heights, deltas(z, y, x, length), last + first,
                           last + program.size + first, 1 / program.quantum,
                           program.anchors.at(first), program.changes.at(first),
                           program.lifts.at(first), length);
}

void Tones::remember(int64_t z, int64_t y, int64_t x, int length, const Program& program,
                     float* last) {
  alignas(64) double heights[block_width];
  read(z, y, x, length, heights);
  const int64_t first = terrain_.offset(z, y, x);
  for (int i = 0; i < length; ++i) {
    last[first + i] = static_cast<float>(program.lifts[first + i] * program.quantum);
    last[program.size + first + i] = static_cast<float>(heights[i]);
  }
}

void Tones::note_bounds(int64_t z, int64_t y, int64_t x, int length, const Program& program) {
  const ProgramKernels& kernels = program_kernels();
  const int64_t first = terrain_.offset(z, y, x);
  const double per_height = 1 / program.quantum;
  alignas(64) double heights[tile_stride], own_deltas[tile_stride], neighbours[block_width];
  alignas(64) float rooms[block_width];
  heights[length] = not_a_number;
  const int with_next = length + (x + length < terrain_.shape()[2]);
  const Run<double> run = read(z, y, x, with_next, heights);
  if (source_.is_luma()) kernels_.gamut_room(run.planes, heights, scale_, rooms, length);
  std::copy_n(deltas(z, y, x, with_next), length + 1, own_deltas);
  kernels.bound(heights, own_deltas, source_.is_luma() ? rooms : nullptr, scale_.low, scale_.high,
                per_height, program.floors.at(first), program.ceilings.at(first), length);
  for (int i = 0; program.deltas && i < length; ++i)
    program.deltas[first + i] = static_cast<float>(own_deltas[i] / delta_.largest);

  kernels.allow(heights, heights + 1, own_deltas, own_deltas + 1, per_height,
                program.allowances[0].at(first), length);
  for (int axis = 1; axis < program.axes; ++axis) {
    int32_t* const allowances = program.allowances[axis].at(first);
    const int64_t next_z = z + (axis == 2), next_y = y + (axis == 1);
    if (next_z == terrain_.shape()[0] || next_y == terrain_.shape()[1]) {
      std::fill_n(allowances, length, no_pair);
      continue;
    }
    read(next_z, next_y, x, length, neighbours);
    kernels.allow(heights, neighbours, own_deltas, deltas(next_z, next_y, x, length), per_height,
                  allowances, length);
  }
}

void Tones::write(int64_t z, int64_t y, int64_t x, int length, const Program* program) {
  alignas(64) double lifted[block_width];
  if (program) {
    read(z, y, x, length, lifted);
    const int32_t* const lifts = program->lifts.at(terrain_.offset(z, y, x));
    for (int i = 0; i < length; ++i) lifted[i] += lifts[i] * program->quantum;
  }
  const double* const heights = program ? lifted : terrain_.heights(z, y, x);
  const Run<double> run = saturating_reader_.read_planes(z, y, x, length);
  double* out[3];
  for (int p = 0; p < 3; ++p) out[p] = writer_.buffer(p, run, z, y, x);
  kernels_.render(run.planes, source_.plane_count(), heights, scale_, line_, out, length);
  writer_.write(run, z, y, x, length);
}

}  // namespace tonewright::core::hillock
