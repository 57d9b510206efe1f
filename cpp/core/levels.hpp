// The input values at which a histogram counts and a curve is known.
#pragma once

#include <cstdint>
#include <memory>

#include "core/ranges.hpp"
#include "runtime/memory.hpp"
#include "simd/kernels/real_kernels.hpp"

namespace tonewright::core {

struct LatticePart;

// A level counts the tones above the previous level, up to and including itself, so cumulative
// counts are exact at the levels. A curve is straight in between. Copies are cheap.
class Levels {
 public:
  static constexpr int max_count = 1 << 24;

  // `count` even levels. Each also takes what is within `slack` steps above it: half a step where
  // the levels are the very values that pixels have.
  Levels(double low, double high, int count, double slack = 0.5);
  // Strictly increasing levels.
  explicit Levels(List<double> knots);

  // A level at each of these tones, which may repeat and be in any order.
  static Levels at(List<double> tones);
  static Levels integers(const Range& range);
  // The even bins in which values are first counted if they are too many to list. There are 32 for
  // each step of 8 bits, so that they nest in those.
  static Levels coarse(const Range& range) { return {range.low, range.high, 32 * 255 + 1, 0.001}; }
  static Levels bytes() { return {0, 255, 256}; }
  // One of four even steps in each octave; number 0 is 1. Floats are quickly found among levels
  // that are zero and then such steps from a power of two on.
  static double octave_step(int number);

  double low() const { return low_; }
  double high() const { return high_; }
  Range range() const { return {low_, high_}; }
  int count() const { return count_; }
  bool are_even() const { return knots_ == nullptr; }
  // Or but for a few in the tails.
  bool are_mostly_even() const;
  // Null unless they are a lattice, but for a few at their ends.
  const LatticePart* lattice_part() const;
  bool are_integers() const { return are_even() && step_ == 1 && std::floor(low_) == low_; }
  double slack() const { return slack_; }
  // The distance between even levels.
  double step() const { return step_; }
  // How many steps below its level the average pixel of a bin lies.
  double lag() const { return slack_ < 0.5 ? 0.5 - slack_ : 0; }

  // In the image's units.
  double position(int level) const {
    if (knots_) return knots_[level];
    return level == count_ - 1 ? high_ : low_ + level * step_;
  }
  // As a fraction of the range.
  double fraction(int level) const {
    return knots_ ? range().fraction_of(knots_[level]) : level / (count_ - 1.0);
  }
  List<double> positions() const;
  void write_positions(int first, int count, double* positions) const;
  // The same without a copy, or null if they are even.
  const double* knots() const { return knots_; }
  List<double> fractions() const;

  bool operator==(const Levels& other) const;

  // Whether these are the 256 values of this type, so that pixels are their own level numbers.
  bool are_bytes_of(PixelType type) const;
  // Whether they are consecutive values of this type, and it has 16 bits.
  bool are_words_of(PixelType type) const;
  // Whether float arithmetic on this type can tell the levels apart.
  bool suit_float(PixelType type) const;

  // The level at which a tone is counted. Tones beyond the ends go to the ends.
  int level_of(double tone) const;
  // The same for a run of pixels.
  template <class Real>
  void bin(const Real* tones, int32_t* levels, int length) const;
  // The level at or below each tone, and how far the tone is toward the next.
  template <class Real>
  void locate(const Real* tones, int32_t* levels, Real* fractions, int length) const;

 private:
  class Search;

  template <class Real>
  EvenLevels<Real> even() const;

  double low_, high_;
  int count_;
  double slack_ = 0.5, step_ = 0, scale_ = 0;
  std::shared_ptr<Search> search_;
  const double* knots_ = nullptr;  // held by search_
};

}  // namespace tonewright::core
