// The input values at which a histogram counts and a curve is known.
#pragma once

#include <cstdint>
#include <vector>

#include "image/pixel_type.hpp"
#include "kernels/real_kernels.hpp"

namespace tonewright {

class Levels {
 public:
  // `count` even levels. A tone is counted at the first level that is not more than `slack` steps
  // below it.
  Levels(double low, double high, int count, double slack);
  // Strictly increasing levels. A tone is counted at the first one that is not below it.
  explicit Levels(std::vector<double> knots);

  double low() const { return low_; }
  double high() const { return high_; }
  int count() const { return count_; }

  // Whether these are the 256 values of this type, so that pixels are their own level numbers.
  bool are_bytes_of(PixelType type) const;
  // Whether float arithmetic on this type can tell the levels apart.
  bool suit_float(PixelType type) const;

  // The level at which each tone is counted. Tones beyond the ends go to the ends.
  template <class Real>
  void bin(const Real* tones, int32_t* levels, int length) const;
  // The level at or below each tone, and how far the tone is toward the next.
  template <class Real>
  void locate(const Real* tones, int32_t* levels, Real* fractions, int length) const;

 private:
  int guide_cell(double tone) const;
  Knots knots() const;

  double low_, high_;
  int count_;
  double slack_ = 0;
  double scale_;
  std::vector<double> knots_;
  std::vector<int32_t> guide_;
};

}  // namespace tonewright
