// Opening the shadows of a photograph that was taken against the light.
#pragma once

#include "methods/automatic/choice.hpp"
#include "methods/local/field.hpp"

namespace tonewright::core::local {

// The brightening is shared between the automatic curve and a gain that follows each pixel's
// surroundings. So texture keeps its contrast; and surroundings follow edges, so there is no halo.
class Backlight {
 public:
  // `given` is the photograph before any step. `trust` scales the effect.
  Backlight(const automatic::Summary& given, const automatic::Choice& curve, double trust);

  bool is_present() const { return amount_ > 0; }
  // What is left for the curve to do.
  double tone_for(double tone) const;
  double saturation() const { return automatic::mix(curve_.saturation(), 1, held_back_); }

  // The root of the luma around each pixel, from the root of its own; and the gain for such a root.
  static Lines surroundings(const Field& luma);
  double gain_for(double root) const;

  // What curve and gain together do to a region of this tone.
  double overall_gain(double tone) const;

 private:
  const automatic::Choice& curve_;
  double amount_;
  // How much of its brightening the curve gives up, lest it wash out a large bright part.
  double held_back_;
  // The tone of a typical shadow, and its gain.
  double typical_, gain_ = 1;
};

}  // namespace tonewright::core::local
