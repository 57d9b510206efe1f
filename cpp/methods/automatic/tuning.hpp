// The constants of `auto`, `photo` and `document` that tools/tune.py fits to real pictures. Tones
// run from 0 for black to 1 for white.
#pragma once

#include <vector>

namespace tonewright::core::automatic {

struct Tuning {
  // Black is raised by haze. Above the usual one, it is put right beyond a tolerance, which grows
  // with the chroma: haze dilutes colours too.
  double usual_black = 0.01;
  double black_tolerance = 0.02;
  double tolerance_per_chroma = 2.4736;

  // White starts to be restored as the tones span less than this.
  double full_span = 0.8299;

  // A mean may be the scene's own. A low one rises so much of the way to the usual one as the
  // brightest tones dim, or as the shadows are crushed. In a colourful picture, dark shadows count
  // so much less.
  double usual_mean = 0.4802;
  double pull = 0.6459;
  double dim_from = 0.9576;
  double dim_to = 0.4244;
  double crushed_from = 0.069;
  double colorful_dark = 0.6991;

  // The picture is hazy if its darkest twentieth is above this. A high mean then sinks all the way.
  double grey_black = 0.297;
  // It sinks this part of the way if the tones span little.
  double pale_pull = 0.7618;
  // Haze and flat light are given this much of an S-curve.
  double contrast = 0.4064;

  // Burnt highlights lower the exposure by so many stops, as black rises from the second number.
  double burnt_stops = 1.9845;
  double true_black = -0.0039;

  // Colours follow a change of exposure less than luma does, by this power of it.
  double color_lag = 0.38;

  // Chroma is not raised beyond this, but for what haze has taken.
  double vivid_chroma = 0.1643;

  // Water has taken red away as it falls to these parts of green, or to the third among leaves. The
  // cast is throughout if the brightest red is below the fourth of the brightest green.
  double red_lacking = 0.9865;
  double red_lost = 0.5693;
  double red_of_leaves = 0.6298;
  double dim_red = 0.8646;

  // A scene is hazy from this darkest tone on, plus so much for its chroma. Then this part of the
  // haze is removed.
  double hazy_from = 0.02;
  double hazy_per_chroma = 1.5883;
  double haze_removed = 0.55;

  // A scene is backlit as three tenths of it fall below this tone, against something bright.
  double backlit_dark = 0.1753;

  // Colours in which noise has left blotches lose this much.
  double noisy_greying = 0.2884;

  // Paper reaches so many deviations of its grain down. Below that, white ends and black starts at
  // these multiples of the ink's depth. What shows through from the other side is faint, and goes.
  double grain_reach = 2.3;
  double white_depth = 0.1179;
  double black_depth = 1.05;
  // On a page that has writing, paper reaches at most this part of the way down to it. And ink is
  // taken to be at least so many deviations of the grain deep.
  double ink_reach = 0.2207;
  double faintest_ink = 2.5652;
};

// Only that tool changes them, and not while a method runs.
inline Tuning& tuning_in_use() {
  static Tuning constants;
  return constants;
}
inline const Tuning& tuning() { return tuning_in_use(); }

struct TunedConstant {
  const char *method, *name;
  double Tuning::* member;
  // Beyond these, results would score as well but look worse, or jump as the exposure changes.
  double least, most;
};
std::vector<TunedConstant> tuned_constants();

}  // namespace tonewright::core::automatic
