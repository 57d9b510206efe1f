// Something that varies smoothly over an image, kept as one number for each square cell of pixels.
#pragma once

#include <array>
#include <functional>
#include <utility>
#include <vector>

#include "methods/local/local_kernels.hpp"

namespace tonewright::core::local {

struct Field {
  int64_t rows = 0, columns = 0;
  // The side of a cell, in pixels. The first cell starts at the image's corner.
  int64_t cell = 1;
  std::vector<float> values = std::vector<float>(rows * columns);

  float* row(int64_t y) { return &values[y * columns]; }
  const float* row(int64_t y) const { return &values[y * columns]; }
  // So many cells for each hundred of the side of a square of the same area, and at least one.
  int radius(double percent) const;
};

// function(a, b, ...) in each cell. Move the first field in to reuse its memory.
template <class Function, class... Others>
Field each(Function function, Field first, const Others&... others) {
  for (size_t i = 0; i < first.values.size(); ++i)
    first.values[i] = function(first.values[i], others.values[i]...);
  return first;
}

// Over the cells within `radius` along both axes. The outermost ones are repeated.
Field mean_around(const Field& field, int radius);
Field erode(const Field& field, int radius);
Field dilate(const Field& field, int radius);
// Fills in what is darker than its surroundings and narrower than the window.
inline Field closed(const Field& field, int radius) { return erode(dilate(field, radius), radius); }

// The least of three in each cell.
Field darkest_of(const std::array<Field, 3>& colors);
// With cells of twice the side.
Field halved(const Field& field);
// Replaces the cells whose weight is 0 by a smooth continuation of the others, if there are any.
void fill_in(Field& field, const Field& weights);

// Of the cells whose weight is not 0.
class Percentiles {
 public:
  Percentiles(const Field& field, const Field& weights);
  // The value below which this share lies, or 0 if there are no cells.
  float operator()(double share) const;

 private:
  mutable std::vector<float> chosen_;
};

// The output of K. He, J. Sun and X. Tang's "Guided Image Filtering", as a line in the guide.
struct Lines {
  Field slopes, heights;
};
// Variations of the guide whose variance is below `softness` are smoothed over.
Lines guided(const Field& guide, const Field& input, int radius, float softness);

// Reads a field at the pixels, bilinearly. It is quickest going down a column of runs.
class Enlarger {
 public:
  explicit Enlarger(const Field& field) : field_(field) {}

  // Good until the next call.
  const float* read(int64_t y, int64_t x, int length);

 private:
  const float* widened(int64_t row);

  const Field& field_;
  const LocalKernels& kernels_ = local_kernels();
  int64_t x_ = -1, first_ = 0;
  int length_ = 0;
  // For each pixel of the run, the cell to its left, counted from the first, and the way to the
  // next.
  std::array<int32_t, local_run> lefts_{};
  std::array<float, local_run> parts_{}, result_{};
  // An even and an odd row of cells, already read at those pixels.
  std::array<int64_t, 2> held_{};
  std::array<std::array<float, local_run>, 2> rows_{};
};

class LineEnlarger {
 public:
  explicit LineEnlarger(const Lines& lines) : slopes_(lines.slopes), heights_(lines.heights) {}

  LineRun read(int64_t y, int64_t x, int length) {
    return {slopes_.read(y, x, length), heights_.read(y, x, length)};
  }

 private:
  Enlarger slopes_, heights_;
};

}  // namespace tonewright::core::local
