// The curve for an image whose tones are all content: a photograph, or a scene from an instrument.
#pragma once

#include "methods/automatic/summary.hpp"
#include "runtime/memory.hpp"

namespace tonewright::core::automatic {

// A straight line between two tones. Beyond them it flattens into what is left of the range, so
// that nothing burns out.
struct Stretch {
  Range from, to;
  double gain;

  double operator()(double tone) const;
  // The tone that the line takes to black.
  double haze() const { return std::max(from.low - to.low / gain, 0.0); }
};

inline double odds_of(double tone) { return (tone + 1e-6) / (1 - tone + 1e-6); }

// A gain that eases off toward white. Some of the tone stays, so that neither end goes flat.
inline double exposed(double tone, double gain) {
  const double cubed = tone * tone * tone;
  return mix(tone, tone * gain / (1 + (gain - 1) * tone),
             0.85 - (gain > 1 ? 0.4 * cubed * cubed : 0));
}

// A stretch, a change of exposure and an S-curve, each of which leaves a good photograph nearly
// alone. Data also gets more range for its crowded tones.
class PictureCurve {
 public:
  // `data` is from 0 for a photograph to 1 for measurements.
  PictureCurve(const Summary& summary, double data);

  double operator()(double tone) const;

  Stretch stretch;
  double exposure = 1, spread = 0;
  // The factor for colours, beyond that which their luma gets.
  double saturation = 1;

 private:
  double contrast_ = 0;
  // What spreads the crowded tones, at even ones.
  List<double> bends_;
};

}  // namespace tonewright::core::automatic
