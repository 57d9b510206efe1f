#include "methods/automatic/picture.hpp"

#include "methods/automatic/tuning.hpp"

namespace tonewright::core::automatic {
namespace {

using Parts = Summary::Parts;

// These are wide, so that no result jumps as the exposure changes.
constexpr double crushed_width = 0.05, black_width = 0.06, grey_width = 0.1, span_width = 0.58;
constexpr Range pale_span{0.88, 0.6};
constexpr double usual_white = 0.92;
// The highlights are burnt as their mean comes this near to their top, and that is this bright.
constexpr Range piled_up{0.93, 1}, near_white{0.7, 1};
constexpr int shadow_parts = 30;

constexpr Range sure_cast{0.02, 0.15};
// Below these means a picture is too noisy for more contrast.
constexpr Range well_lit{0.1, 0.25};
constexpr Range exposures{0.25, 32};

// The fewest levels that are stretched over the whole range; fewer would be mostly noise.
constexpr double fewest_levels = 24;
// Data is stretched from and to these, and goes this part of the way to its usual mean.
constexpr Range data_shares{0.02, 0.98}, data_tones{0.02, 0.94};
constexpr double data_mean = 0.33, data_tolerance = 0.3, data_pull = 0.62;
constexpr double toe = 0.01;
constexpr int bend_count = 257;

// Nothing of a small error, and nearly all of a large one.
double beyond(double error, double tolerance) {
  const double excess = std::pow(error / tolerance, 4);
  return error * excess / (excess + 1);
}

Stretch stretch_for(const Summary& summary, double data) {
  const Tuning& tuned = tuning();
  const Range& ends = summary.channel_ends;
  const double black =
      ends.low - beyond(std::max(ends.low - tuned.usual_black, 0.0),
                        tuned.black_tolerance + tuned.tolerance_per_chroma * summary.chroma);
  const double is_narrow = ramp(ends.span(), tuned.full_span, tuned.full_span - span_width);
  const double white = mix(ends.high, std::max(ends.high, usual_white), is_narrow);
  // Where data lies in its range means nothing, and its tails are long.
  const Range from = ends.toward({summary.at(data_shares.low), summary.at(data_shares.high)}, data);
  Range to = Range{black, white}.toward(data_tones, data);
  const double width = std::max({from.span(), summary.step() / 4, 1e-100});
  // Short of levels, go only part of the way.
  const double wanted = to.span() - width;
  const double allowed = width * (1 / std::max(fewest_levels * summary.step(), 1e-100) - 1);
  const double part = wanted <= 0 ? 0 : std::min(allowed / wanted, 1.0);
  to = {mix(from.low, to.low, part), mix(from.high, to.high, part)};
  return {from, to, std::max(to.span() / width, 1.0)};
}

double dimness_of(const Summary& summary) {
  return ramp(summary.brightest, tuning().dim_from, tuning().dim_to);
}

double flatness_of(const Summary& summary) {
  return dimness_of(summary) * ramp(mean_of(summary.parts), well_lit);
}

double haziness_of(const Summary& summary) {
  return ramp(summary.darkest, tuning().grey_black, tuning().grey_black + grey_width);
}

// The mean that a photograph should have.
double goal_for(const Summary& summary, const Parts& stretched) {
  const Tuning& tuned = tuning();
  const double mean = mean_of(stretched);
  const double is_crushed = ramp(mean_of(stretched, shadow_parts), tuned.crushed_from,
                                 tuned.crushed_from - crushed_width) *
                            (1 - tuned.colorful_dark * summary.colorfulness());
  const double is_hazy = haziness_of(summary);
  const double is_pale = tuned.pale_pull * ramp(summary.channel_ends.span(), pale_span);
  const double pull = mean < tuned.usual_mean
                          ? tuned.pull * std::max({dimness_of(summary), is_crushed, is_hazy})
                          : std::max(is_hazy, is_pale);
  return mix(mean, tuned.usual_mean, pull);
}

// From 0 to 1. An object on a white ground still has its black.
double overexposure_of(const Summary& summary) {
  const double black = std::min(summary.ends.low, 2 * summary.channel_ends.low);
  return ramp(summary.highlights / (std::max(summary.top, summary.ends.high) + 1e-9), piled_up) *
         ramp(summary.top, near_white) *
         ramp(black, tuning().true_black, tuning().true_black + black_width);
}

// The exposure that takes the mean to the goal. It nearly multiplies the odds of the mean, and a
// few rounds correct the rest.
double exposure_for(const Parts& parts, double goal) {
  double exposure = 1;
  for (int round = 0; round < 4; ++round) {
    Parts changed = parts;
    for (double& tone : changed) tone = exposed(tone, exposure);
    exposure = exposures.clamped(exposure * odds_of(goal) / odds_of(mean_of(changed)));
  }
  return exposure;
}

// `haze` is the tone that the stretch takes to black. The others are means: after the stretch, and
// after the exposure.
double saturation_for(const Summary& summary, double haze, double stretched, double result,
                      double data) {
  const Tuning& tuned = tuning();
  const double given = mean_of(summary.parts), clear = std::max(given - haze, 0.0) + toe;
  // No pixel's luma is as dark as some channel in a cast, which would become neon.
  const double has_cast = ramp(summary.ends.low - summary.channel_ends.low, sure_cast);
  // Colours in shadows are noisy, and those of a picture that is too bright are pale already.
  const double darkening = (stretched + toe) / (result + toe);
  const double lagging =
      darkening < 1 ? std::pow(darkening, tuned.color_lag) : mix(darkening, 1, has_cast);
  const double restoring = mix((given + toe) / clear, 1, has_cast);
  const double most_gain = std::max(tuned.vivid_chroma / (summary.chroma + 1e-9), restoring);
  return mix(std::min(lagging, most_gain * clear / (result + toe)), lagging, data);
}

// In data from instruments, fine differences matter. This gives more of the range to mid-tones that
// many pixels share, with a soft step at each. Returns the share of the pixels that got one.
double spread_crowds(List<double>& curve, const Parts& parts, double data) {
  constexpr double reach = 0.012;
  constexpr Range crowded{0.1, 0.3}, from_the_ends{0.22, 0.34};
  // Floats are precise enough for this, and several times as fast.
  const List<float> tones(curve.begin(), curve.end()), centres(parts.begin(), parts.end());
  List<float> crowding(centres.size()), steps(tones.size());
  const auto scale = float(1 / (2 * reach)), softness = float(reach * reach);
  for (const float tone : centres) {
    for (size_t k = 0; k < centres.size(); ++k) {
      const float distance = (tone - centres[k]) * scale;
      const float closeness = std::max(1 - distance * distance, 0.0F);
      crowding[k] += closeness * closeness;
    }
  }
  double amount = 0;
  for (size_t part = 0; part < centres.size(); ++part) {
    const float centre = centres[part];
    // What crowds at the ends is background, whose noise should stay unseen.
    const auto weight =
        float(data * ramp(crowding[part] / Summary::part_count, crowded) *
              ramp(std::min(centre, 1 - centre), from_the_ends) / Summary::part_count);
    if (weight == 0) continue;
    amount += weight;
    for (size_t k = 0; k < tones.size(); ++k) {
      const float distance = tones[k] - centre;
      steps[k] += weight * distance / std::sqrt(distance * distance + softness);
    }
  }
  for (size_t k = 0; k < curve.size(); ++k)
    curve[k] = (curve[k] + (steps[k] - steps.front())) / (1 + (steps.back() - steps.front()));
  return amount;
}

}  // namespace

double Stretch::operator()(double tone) const {
  const bool is_dark = tone < from.low;
  if (!is_dark && tone <= from.high) return std::min(to.low + gain * (tone - from.low), to.high);
  // A tail leaves the line at its slope and flattens, as x / (1 + x) does.
  const double anchor = is_dark ? to.low : to.high, end = is_dark ? 0 : 1;
  const double inner = is_dark ? from.low : from.high;
  const double onward = gain * (tone - inner), left = (end - tone) / (end - inner) * (end - anchor);
  return anchor + (end - anchor) * onward / (onward + left);
}

PictureCurve::PictureCurve(const Summary& summary, double data)
    : stretch(stretch_for(summary, data)) {
  Parts parts = summary.parts;
  for (double& tone : parts) tone = stretch(tone);
  const double mean = mean_of(parts);
  const double goal = mix(goal_for(summary, parts),
                          mean + data_pull * beyond(data_mean - mean, data_tolerance), data);
  exposure = exposure_for(parts, std::clamp(goal, 0.0, 1.0));
  // What restoring black has darkened counts toward the stops that burnt highlights ask for.
  const double burnt_stops = (1 - data) * tuning().burnt_stops * overexposure_of(summary);
  const double so_far = std::min(exposure * odds_of(mean) / odds_of(mean_of(summary.parts)), 1.0);
  exposure *= std::min(std::exp2(-burnt_stops) / so_far, 1.0);
  for (double& tone : parts) tone = exposed(tone, exposure);
  saturation = saturation_for(summary, stretch.haze(), mean, mean_of(parts), data);
  contrast_ = (1 - data) * tuning().contrast * std::max(haziness_of(summary), flatness_of(summary));
  if (data == 0) return;
  bends_.resize(bend_count);
  for (int k = 0; k < bend_count; ++k) bends_[k] = k / (bend_count - 1.0);
  spread = spread_crowds(bends_, parts, data);
}

double PictureCurve::operator()(double tone) const {
  double value = exposed(std::clamp(stretch(tone), 0.0, 1.0), exposure);
  value += contrast_ * value * (1 - value) * (2 * value - 1);
  if (spread == 0) return value;
  const double place = value * (bend_count - 1);
  const int below = std::min(int(place), bend_count - 2);
  return mix(bends_[below], bends_[below + 1], place - below);
}

}  // namespace tonewright::core::automatic
