#include "methods/automatic/tuning.hpp"

namespace tonewright::core::automatic {

std::vector<TunedConstant> tuned_constants() {
  return {
      {"auto", "usual_black", &Tuning::usual_black, 0.01, 0.04},
      {"auto", "black_tolerance", &Tuning::black_tolerance, 0.02, 0.04},
      {"auto", "tolerance_per_chroma", &Tuning::tolerance_per_chroma, 1, 3.5},
      {"auto", "full_span", &Tuning::full_span, 0.75, 0.95},
      {"auto", "usual_mean", &Tuning::usual_mean, 0.4, 0.5},
      {"auto", "pull", &Tuning::pull, 0.4, 1},
      {"auto", "dim_from", &Tuning::dim_from, 0.8, 1.05},
      {"auto", "dim_to", &Tuning::dim_to, 0.15, 0.5},
      {"auto", "crushed_from", &Tuning::crushed_from, 0.069, 0.08},
      {"auto", "colorful_dark", &Tuning::colorful_dark, 0.6, 1},
      {"auto", "grey_black", &Tuning::grey_black, 0.24, 0.36},
      {"auto", "pale_pull", &Tuning::pale_pull, 0, 1},
      {"auto", "contrast", &Tuning::contrast, 0, 0.6},
      {"auto", "burnt_stops", &Tuning::burnt_stops, 1, 2.5},
      {"auto", "true_black", &Tuning::true_black, -0.01, 0.03},
      {"auto", "color_lag", &Tuning::color_lag, 0, 0.38},
      {"auto", "vivid_chroma", &Tuning::vivid_chroma, 0.16, 0.25},
      {"photo", "red_lacking", &Tuning::red_lacking, 0.7, 1},
      {"photo", "red_lost", &Tuning::red_lost, 0.4, 0.7},
      {"photo", "red_of_leaves", &Tuning::red_of_leaves, 0.5, 0.66},
      {"photo", "dim_red", &Tuning::dim_red, 0.65, 0.95},
      {"photo", "hazy_from", &Tuning::hazy_from, 0.02, 0.25},
      {"photo", "hazy_per_chroma", &Tuning::hazy_per_chroma, 0, 2},
      {"photo", "haze_removed", &Tuning::haze_removed, 0.55, 0.8},
      {"photo", "backlit_dark", &Tuning::backlit_dark, 0.13, 0.19},
      {"photo", "noisy_greying", &Tuning::noisy_greying, 0.2, 0.4},
      {"document", "grain_reach", &Tuning::grain_reach, 1.5, 2.3},
      {"document", "ink_reach", &Tuning::ink_reach, 0.15, 0.4},
      {"document", "faintest_ink", &Tuning::faintest_ink, 2, 4},
      {"document", "white_depth", &Tuning::white_depth, 0, 0.3},
      {"document", "black_depth", &Tuning::black_depth, 0.9, 1.05},
  };
}

}  // namespace tonewright::core::automatic
