// Cutting a box of pixels into shares for threads.
#pragma once

#include <algorithm>

#include "core/image/view.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core {

struct Box {
  Index3 begin{};
  Index3 end{};

  int64_t length(int axis) const { return std::max<int64_t>(end[axis] - begin[axis], 0); }
  int64_t pixel_count() const { return length(0) * length(1) * length(2); }
};

// A rectangle in one slice, of at most max_patch_width x max_patch_height: its pixels can be
// counted in 32 bits.
struct Patch {
  int64_t z, top, bottom, left, right;

  int64_t pixel_count() const { return (bottom - top) * (right - left); }
};
inline constexpr int64_t max_patch_width = 32768;
inline constexpr int64_t max_patch_height = 16384;

// Several shares each, so that a thread that starts late does not hold up the rest.
inline int64_t shares_for(int workers) { return workers == 1 ? 1 : 8 * workers; }

// Visits the patches that make up one of `shares` equal shares of the box.
template <class Visit>
void for_each_patch(const Box& box, int64_t share, int64_t shares, Visit&& visit) {
  const int64_t height = box.length(1);
  const int64_t strips = (box.length(2) + max_patch_width - 1) / max_patch_width;
  const int64_t rows = box.length(0) * strips * height;
  const auto first_row = [&](int64_t k) { return rows / shares * k + rows % shares * k / shares; };
  for (int64_t row = first_row(share), end = first_row(share + 1); row < end;) {
    const int64_t strip = row / height;
    const int64_t top = box.begin[1] + row % height;
    const int64_t count = std::min({end - row, box.end[1] - top, max_patch_height});
    const int64_t left = box.begin[2] + strip % strips * max_patch_width;
    visit(Patch{box.begin[0] + strip / strips, top, top + count, left,
                std::min(left + max_patch_width, box.end[2])});
    row += count;
  }
}

// Calls visit(patch, worker) over the whole box, on up to `workers` threads.
template <class Visit>
void parallel_patches(const Box& box, int workers, Visit&& visit) {
  const int64_t shares = shares_for(workers);
  parallel_for(shares, workers, [&](int64_t share, int worker) {
    for_each_patch(box, share, shares, [&](const Patch& patch) { visit(patch, worker); });
  });
}

// Calls visit(y, x, length) along each row of the patch, at most `longest` pixels at a time.
template <class Visit>
void for_each_run(const Patch& patch, int longest, Visit&& visit) {
  for (int64_t y = patch.top; y < patch.bottom; ++y) {
    for (int64_t x = patch.left; x < patch.right; x += longest) {
      visit(y, x, static_cast<int>(std::min<int64_t>(longest, patch.right - x)));
    }
  }
}

}  // namespace tonewright::core
