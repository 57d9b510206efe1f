#include "methods/automatic/choice.hpp"

namespace tonewright::core::automatic {

Choice::Choice(const Summary& summary, double data)
    : picture(summary, data), paper_(summary), noise_(summary, data) {
  // A screenshot is nearly all flat fills, and is left alone. Data may be nearly all padding.
  const double natural =
      std::max(ramp(summary.kept, 0.2, 0.4), data * ramp(summary.kept, 0.001, 0.01));
  as_paper = natural * (1 - data) * PaperCurve::likelihood(summary);
  as_noise = (natural - as_paper) * NoiseCurve::likelihood(summary, data);
  as_picture = natural - as_paper - as_noise;
}

double Choice::operator()(double tone) const {
  double value = tone;
  if (as_picture > 0) value += as_picture * (picture(tone) - tone);
  if (as_paper > 0) value += as_paper * (paper_(tone) - tone);
  if (as_noise > 0) value += as_noise * (noise_(tone) - tone);
  return value;
}

Choice::Line Choice::black_point_line() const {
  const double gain = picture.stretch.gain;
  return {1 + as_picture * (gain - 1) + as_noise * (noise_.gain() - 1),
          -as_picture * gain * picture.stretch.haze() - as_noise * noise_.gain() * noise_.haze()};
}

}  // namespace tonewright::core::automatic
