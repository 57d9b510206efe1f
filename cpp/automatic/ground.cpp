#include "automatic/ground.hpp"

namespace tonewright::automatic {
namespace {

// A ground of noise comes out no brighter than the first. It is not made to deviate by more than
// the second in a picture, and by the last two in data without lights and with them.
constexpr double dark_ground = 0.06, picture_noise = 0.008, empty_noise = 0.02, lit_noise = 0.033;
// How far ink and paper go toward black and white.
constexpr double ink_darkening = 0.6, paper_brightening = 0.6;

// How the tones lie about their median. The core of a bell is two deviations wide.
struct Shape {
  explicit Shape(const Summary& summary)
      : median(summary.at(0.5)),
        core(std::max({summary.at(0.84) - summary.at(0.16), summary.step(), 1e-100})),
        below(std::max(median - summary.ends.low, 0.0) / core),
        above(std::max(summary.ends.high - median, 0.0) / core) {}

  double median, core;
  // The lengths of the tails, in cores. A bell's are 1.4.
  double below, above;
};

// Goes on at slope 1 from 0, and bends just enough to stay within `room` at `furthest`.
double eased(double distance, double furthest, double room) {
  if (furthest <= room) return distance;
  const double along = distance / furthest;
  return distance * room / std::sqrt(distance * distance + (1 - along * along) * room * room);
}

// How far the tones are from the bell shape of pure noise, as a fraction of their deviation.
double misfit_to_bell(const Summary& summary, double data) {
  // The outermost parts may hold a few stars.
  constexpr int first = 2, end = Summary::part_count - first, count = end - first;
  // Tukey's lambda distribution at 0.14 has nearly the quantiles of a normal one.
  static const Summary::Parts bell = [] {
    Summary::Parts quantiles{};
    for (int k = 0; k < Summary::part_count; ++k) {
      const double share = (k + 0.5) / Summary::part_count;
      quantiles[k] = std::pow(share, 0.14) - std::pow(1 - share, 0.14);
    }
    return quantiles;
  }();
  const double median = summary.at(0.5), width = summary.parts[end - 1] - summary.parts[first];
  if (!(width > 0)) return 1;
  double sum = 0, squares = 0, products = 0, bell_squares = 0;
  for (int k = first; k < end; ++k) {
    const double tone = (summary.parts[k] - median) / width;
    sum += tone;
    squares += tone * tone;
    products += tone * bell[k];
    bell_squares += bell[k] * bell[k];
  }
  const double variance = (squares - sum * sum / count) / count;
  const double misfit = variance - products * products / bell_squares / count;
  // Rounding alone gives a misfit of a twelfth of a squared gap. Noise of few levels is lopsided
  // too, but lopsided data of few levels may as well be labels, which must stay apart.
  const double gap = std::min(summary.gap / width, 0.2);
  const double excused = gap * gap * (1.0 / 12 + 2 * gap * (1 - data));
  return std::sqrt(std::max(misfit - excused, 0.0) / variance);
}

}  // namespace

double PaperCurve::likelihood(const Summary& summary) {
  const Shape shape(summary);
  // Paper is a narrow peak at the top, from which ink trails far down.
  const double depth = std::max(shape.median - summary.ends.low, 1e-100);
  const double has_ink = ramp(shape.below / std::max(shape.above, 1e-3), 1.7, 2.5) *
                         ramp((summary.at(0.84) - summary.at(0.4)) / depth, 0.2, 0.15);
  const double is_blank = ramp(summary.ends.span(), 0.2, 0.12);
  // An overexposed photograph trails into the dark as well, but from white and more broadly.
  const double is_burnt =
      ramp(summary.at(0.95), 0.94, 0.98) * ramp(summary.at(0.84) - summary.at(0.3), 0.12, 0.2);
  return std::max(has_ink * (1 - is_burnt) * ramp(shape.median, 0.35, 0.5),
                  is_blank * ramp(shape.median, 0.45, 0.6));
}

PaperCurve::PaperCurve(const Summary& summary) {
  const double paper = summary.at(0.5), deviation = summary.at(0.84) - paper + summary.step();
  const double edge = std::max(paper - 3 * deviation, paper / 2);
  const double ink = std::min(summary.ends.low, edge), top = summary.channel_ends.high;
  const double presence = ramp(edge - ink, 0.02, 0.12);
  const double shift = presence * paper_brightening * (1 - top);
  // Faint ink is darkened by at most three times its depth.
  const double darkening = presence * std::min(ink_darkening * ink, 3 * (edge - ink));
  tones_ = {0, ink, edge, top, 1};
  values_ = {0, ink - darkening, edge + shift, top + shift, 1};
}

double PaperCurve::operator()(double tone) const {
  size_t corner = 1;
  while (corner + 1 < tones_.size() && tone > tones_[corner]) ++corner;
  if (tone >= tones_[corner]) return values_[corner];
  if (tone <= tones_[corner - 1]) return values_[corner - 1];
  return mix(values_[corner - 1], values_[corner], ramp(tone, tones_[corner - 1], tones_[corner]));
}

double NoiseCurve::likelihood(const Summary& summary, double data) {
  const Shape shape(summary);
  // Surfaces differ widely in what they reflect, so even a dark scene is broad beside its median.
  const double breadth = shape.core / (shape.median + summary.step());
  const double has_lights = ramp(shape.above, 5, 8) * ramp(shape.above - shape.below, 2, 5) *
                            std::max(data, ramp(breadth, 1.25, 1));
  const double is_plain_and_dark = (1 - data) * ramp(breadth, 0.68, 0.55) *
                                   ramp(shape.median, 0.16, 0.11) * ramp(shape.below, 2.5, 1.8) *
                                   ramp(shape.core / summary.step(), 13, 9);
  const double is_black = ramp(summary.ends.high / summary.step(), 12, 7);
  // A photograph may happen to be nearly a bell, but then it is broader than noise usually is.
  const double is_bell = ramp(misfit_to_bell(summary, data), 0.045, 0.03) *
                         std::max(data, ramp(shape.core, 0.06, 0.048));
  return std::max({has_lights, is_plain_and_dark, is_black, is_bell});
}

NoiseCurve::NoiseCurve(const Summary& summary, double data) : ground_(summary.at(0.5)) {
  const Shape shape(summary);
  // Lights lie above the ground, so its lower side shows its noise.
  const double deviation =
      std::max({ground_ - summary.at(0.16), shape.core / 4, summary.step() / 2});
  const double lights = ramp(shape.above, 2, 5);
  const double allowed = mix(picture_noise, mix(empty_noise, lit_noise, lights), data) / deviation;
  // A picture of nothing but noise is left as it is. In data, the brightest lights are eased.
  const double useful = mix(lights, 2, data) / (shape.above * shape.core + deviation);
  gain_ = std::max(std::min(allowed, useful), 1 - data);
  const double is_dark = std::max(data, ramp(ground_, 0.3, 0.2));
  floor_ = mix(ground_, mix(std::min(gain_ * ground_, dark_ground), dark_ground, data), is_dark);
}

double NoiseCurve::operator()(double tone) const {
  const double distance = gain_ * (tone - ground_);
  if (distance == 0) return floor_;
  return floor_ + (distance > 0 ? eased(distance, gain_ * (1 - ground_), 1 - floor_)
                                : eased(distance, gain_ * ground_, floor_));
}

}  // namespace tonewright::automatic
