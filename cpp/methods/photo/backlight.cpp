#include "methods/photo/backlight.hpp"

#include "methods/automatic/tuning.hpp"

namespace tonewright::core::local {
namespace {

using automatic::mix;
using automatic::ramp;

// Black is to gain this much, and tones from the second number up nothing.
constexpr double shadow_gain = 2, shadows_end = 0.7, max_local_gain = 4;
// In percent; and the deviation of the root of luma above which it is an edge.
constexpr double surroundings_radius = 4, edge_deviation = 0.07;

double depth_of(double tone) { return std::pow(ramp(tone, shadows_end, 0), 3); }

// Half a level up, since black has no gain.
template <class Function>
double gain_at(double tone, const Function& curve) {
  const double above_black = std::min(tone + 0.002, 1.0);
  return curve(above_black) / above_black;
}

// From 0 to 1: whether much of it is dark against something bright, or some against much.
double backlight_of(const automatic::Summary& given) {
  const double dark = automatic::tuning().backlit_dark;
  return std::max(ramp(given.at(0.3), dark, dark - 0.06) * ramp(given.at(0.95), 0.5, 0.75),
                  ramp(given.at(0.2), 0.22, 0.16) * ramp(given.at(0.6), 0.68, 0.8));
}

}  // namespace

Backlight::Backlight(const automatic::Summary& given, const automatic::Choice& curve, double trust)
    : curve_(curve),
      amount_(trust * backlight_of(given) *
              (1 - automatic::tuning().colorful_dark * given.colorfulness())),
      held_back_(amount_ * ramp(given.at(0.85), 0.5, 0.62)),
      typical_(std::min(given.at(0.3), given.at(0.2) + 0.05)) {
  const double wanted = std::max(1 + shadow_gain * depth_of(typical_), gain_at(typical_, curve));
  const double so_far = gain_at(typical_, [&](double tone) { return tone_for(tone); });
  gain_ = mix(1, std::clamp(wanted / std::max(so_far, 0.1), 1.0, max_local_gain), amount_);
}

double Backlight::tone_for(double tone) const {
  const double whole = curve_(tone);
  return mix(whole, std::min(whole, curve_.picture.stretch(tone)), held_back_);
}

Lines Backlight::surroundings(const Field& luma) {
  const Field roots = each([](float tone) { return std::sqrt(std::max(tone, 0.0F)); }, luma);
  const int radius = roots.radius(surroundings_radius);
  // Small dark things in a bright part are no shadows.
  return guided(roots, closed(roots, radius / 2), radius, float(edge_deviation * edge_deviation));
}

double Backlight::gain_for(double root) const {
  if (!is_present()) return 1;
  // Near an edge, surroundings come out a little too bright.
  const double full = depth_of(std::pow(std::sqrt(typical_) + edge_deviation, 2));
  return mix(1, gain_, std::min(depth_of(root * root) / full, 1.0));
}

double Backlight::overall_gain(double tone) const {
  return gain_at(tone, [&](double at) { return tone_for(at); }) * gain_for(std::sqrt(tone));
}

}  // namespace tonewright::core::local
