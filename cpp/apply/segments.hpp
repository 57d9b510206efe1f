// Interpolating a single curve, for types with too many values for a table.
//
// Searching its levels for each pixel is slow. So the range is cut into cells, which arithmetic
// finds, and each cell has the segment that it starts in. The next cell then has the only other
// one that a pixel can lie on, unless the cell has several levels. Just those pixels are searched.
#pragma once

#include "apply/pipeline.hpp"

namespace tonewright {

template <class Real>
class Segments {
 public:
  // `tones` is how many will be mapped, which decides only what is worth preparing.
  Segments(const Curve& curve, int64_t tones);

  // A run of at most run_length<Real>. `out` must not be `tones`.
  void map(const Real* tones, Real* out, int length) const;

 private:
  // The one from this level to the next. Level -1 has what lies below the range.
  Segment<Real> segment(int level) const;
  void find_cells(const Real* tones, int32_t* cells, int length) const;
  void map_by_search(const Real* tones, Real* out, int length) const;
  void fill_cells();

  Curve curve_;
  Levels even_cells_;
  // Further cells, for levels that crowd toward the low end.
  std::optional<Magnitudes> magnitudes_;
  Real low_, high_;
  // Either may be empty.
  std::vector<Segment<Real>> by_level_, by_cell_;
};

}  // namespace tonewright
