// Images that are mostly one plain ground: paper under ink, or a sky or a well under a few lights.
// What varies in the ground is noise, so stretching it as a picture would do harm.
#pragma once

#include "methods/automatic/summary.hpp"

namespace tonewright::core::automatic {

// Darkens ink. The paper is only shifted up, so it stays as flat as it was.
class PaperCurve {
 public:
  // From 0 to 1: whether the image is a page, with or without ink.
  static double likelihood(const Summary& summary);

  explicit PaperCurve(const Summary& summary);
  double operator()(double tone) const;

 private:
  // Corners of the curve: ink, and the darkest and brightest of the paper.
  std::array<double, 5> tones_{}, values_{};
};

// Keeps the ground dark, and brightens what stands out as far as the ground's noise allows.
class NoiseCurve {
 public:
  // From 0 to 1: whether the image is noise, with or without lights.
  static double likelihood(const Summary& summary, double data);

  NoiseCurve(const Summary& summary, double data);
  double operator()(double tone) const;

  double gain() const { return gain_; }
  // The tone that the curve's steepest line takes to black.
  double haze() const { return ground_ - floor_ / gain_; }

 private:
  double ground_, floor_, gain_;
};

}  // namespace tonewright::core::automatic
