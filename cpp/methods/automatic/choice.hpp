// One curve for any image: those for a picture, for paper and for noise, mixed by how much the
// image looks like each. Nothing is learned, and nothing jumps.
#pragma once

#include "methods/automatic/ground.hpp"
#include "methods/automatic/picture.hpp"

namespace tonewright::core::automatic {

class Choice {
 public:
  // `data` is from 0 for a picture to 1 for measurements.
  Choice(const Summary& summary, double data);

  // From 0..1 to 0..1.
  double operator()(double tone) const;

  // Colours are scaled about the tone that this line takes to black, since haze dilutes them.
  struct Line {
    double slope, height;
  };
  Line black_point_line() const;
  double saturation() const { return std::pow(picture.saturation, as_picture); }

  PictureCurve picture;
  // How much each curve counts. What is missing from 1 leaves the image as it is.
  double as_picture, as_paper, as_noise;

 private:
  PaperCurve paper_;
  NoiseCurve noise_;
};

}  // namespace tonewright::core::automatic
