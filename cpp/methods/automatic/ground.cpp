#include "methods/automatic/ground.hpp"

namespace tonewright::core::automatic {
namespace {

// A ground of noise comes out no brighter than the first. It is not made to deviate by more than
// the second in a picture, and by the last two in data without lights and with them.
constexpr double dark_ground = 0.06, picture_noise = 0.008, empty_noise = 0.02, lit_noise = 0.033;
// How far ink and paper go toward black and white.
constexpr double ink_darkening = 0.5, paper_brightening = 0.5;

// How the tones lay about their median before they were rounded. The core of a bell is two
// deviations wide.
struct Shape {
  explicit Shape(const Summary& summary)
      : median(tone_at(summary.shape, 0.5)),
        core(std::max(
            {tone_at(summary.shape, 0.84) - tone_at(summary.shape, 0.16), summary.step(), 1e-100})),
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

// The parts of Tukey's lambda distribution, which is nearly a bell at 0.14 and is flat at 1.
Summary::Parts tukey_parts(double lambda) {
  Summary::Parts parts{};
  for (int k = 0; k < Summary::part_count; ++k) {
    const double share = (k + 0.5) / Summary::part_count;
    parts[k] = std::pow(share, lambda) - std::pow(1 - share, lambda);
  }
  return parts;
}

// How far so many of the darkest parts are from the model's shape, as a fraction of their
// deviation. The outermost ones may hold a few specks or stars.
double misfit(const Summary& summary, const Summary::Parts& model,
              int end = Summary::part_count - 2) {
  constexpr int first = 2;
  const double width = summary.shape[end - 1] - summary.shape[first], count = end - first;
  if (!(width > 0)) return 1;
  double tones = 0, models = 0, tone_squares = 0, model_squares = 0, products = 0;
  for (int k = first; k < end; ++k) {
    const double tone = (summary.shape[k] - summary.shape[first]) / width;
    tones += tone;
    models += model[k];
    tone_squares += tone * tone;
    model_squares += model[k] * model[k];
    products += tone * model[k];
  }
  const double explained = std::pow(products - tones * models / count, 2) /
                           (tone_squares - tones * tones / count) /
                           (model_squares - models * models / count);
  return std::sqrt(std::max(1 - explained, 0.0));
}

// Noise; and a gradient with more or less noise on it.
struct Models {
  Summary::Parts bell = tukey_parts(0.14), dome = tukey_parts(0.5), flat = tukey_parts(1);
};

const Models& models() {
  static const Models all;
  return all;
}

}  // namespace

double PaperCurve::likelihood(const Summary& summary) {
  const Shape shape(summary);
  // Paper is a narrow peak at the top, from which ink trails far down.
  const double depth = std::max(shape.median - summary.ends.low, 1e-100);
  const auto above = [&](double share) {
    return tone_at(summary.shape, 0.84) - tone_at(summary.shape, share);
  };
  const double has_ink =
      ramp(shape.below / (shape.above + 0.3), 1, 2.2) * ramp(above(0.4) / depth, 0.27, 0.12);
  // Dense fog is narrow too, but seldom as bright or as regular as light falling off over a page.
  const auto& [bell, dome, flat] = models();
  const double irregularity =
      std::min({misfit(summary, bell), misfit(summary, dome), misfit(summary, flat)});
  const double widest =
      mix(0.04, 0.25, std::max(ramp(irregularity, 0.07, 0.045), ramp(shape.median, 0.8, 0.88)));
  const double is_blank = ramp(summary.ends.span(), 1.4 * widest, widest);
  // A photograph with a bright sky trails into the dark as well, but more broadly.
  const double is_scene = ramp(above(0.3) / depth, 0.12, 0.35);
  return std::max(has_ink * (1 - is_scene) * ramp(shape.median, 0.3, 0.5),
                  is_blank * ramp(shape.median, 0.52, 0.72));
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
  // Under something bright there may also be a scene, which is far from a bell.
  const double has_lights = ramp(shape.above, 5, 8) * std::max(data, ramp(breadth, 1.25, 0.9)) *
                            ramp(misfit(summary, models().bell, 70), 0.33, mix(0.2, 0.26, data));
  const double is_black = ramp(summary.ends.high / summary.step(), 10.5, 7.5);
  // A photograph may happen to be nearly a bell, but then it is broader than noise usually is.
  const double is_bell = ramp(misfit(summary, models().bell), 0.055, 0.035) *
                         std::max(data, ramp(shape.core, 0.07, 0.04) * ramp(breadth, 1, 0.55));
  return std::max({has_lights, is_black, is_bell});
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

}  // namespace tonewright::core::automatic
