// The paper's linear program, equations 1 to 3, in whole numbers, so that the promise is exact.
//
// The unknowns are the pixels' lifts: how far each moves. Each lies between its floor and its
// ceiling. From a pixel to the next along an axis, the lift changes by between zero and that pair's
// allowance, which is delta times their difference.
#pragma once

#include <algorithm>

#include "core/image/patches.hpp"
#include "methods/hillock/buffer.hpp"
#include "methods/hillock/program_kernels.hpp"

namespace tonewright::core::hillock {

// A number for each pixel, in one row, with zeros for a margin at both ends.
template <class Number>
class Strip {
 public:
  Strip() = default;
  // Strips that are read together differ in their `stagger`, or they would share cache sets.
  Strip(int64_t size, int64_t margin, int stagger)
      : first_((margin + 15) / 16 * 16 + int64_t{80} * stagger), buffer_(first_ + size + margin) {
    std::fill_n(at(-margin), margin, 0);
    std::fill_n(at(size), margin, 0);
  }

  explicit operator bool() const { return buffer_.size() > 0; }
  Number* at(int64_t pixel) const { return buffer_.data() + first_ + pixel; }
  Number& operator[](int64_t pixel) const { return *at(pixel); }

 private:
  int64_t first_ = 0;
  Buffer<Number> buffer_;
};

struct Program {
  // No lift is to be larger than `reach`.
  Program(const Index3& shape, double reach, int workers);

  // Apart, so that the terrain can be freed first.
  void make_room_for_bounds(bool has_deltas);
  // Calls visit(first, length) on all threads, for runs that make up all pixels.
  void for_all(FunctionView<void(int64_t, int)> visit) const;
  // How far apart the furthest neighbours are.
  int64_t reach() const { return offsets[axes - 1]; }

  static constexpr int run_length = 1024;

  int64_t size;
  int axes, workers;
  // To the next pixel in a row, in a column, and in a volume's depth.
  int64_t offsets[3];
  // The height of a lift of 1. It is a power of two.
  double quantum;
  Strip<int32_t> lifts, floors, ceilings, allowances[3];
  // As shares of the largest, if they differ.
  Strip<float> deltas;
  // In a video: the last frame's lifts, and how far each pixel has changed since, times its delta.
  Strip<int32_t> anchors, changes;
};

// Moves the lifts toward the optimum, and a little out of bounds.
// With anchors, `grip` says how firmly those of pixels that have not changed hold them.
void iterate(Program& program, int iterations, double grip);

// Moves the lifts so that all bounds hold.
void make_feasible(Program& program);

}  // namespace tonewright::core::hillock
