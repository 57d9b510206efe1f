#include <algorithm>

#include "compat/skimage_clahe.hpp"
#include "runtime/platform.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core::compat {
namespace {

template <class Real>
void replace_hsv_value(Real* rgb, Real value) {
  const Real brightest = std::max({rgb[0], rgb[1], rgb[2]});
  const Real chroma = brightest - std::min({rgb[0], rgb[1], rgb[2]});
  if (!(chroma > 0 && chroma < infinite) || is_nan(rgb[1]) || is_nan(rgb[2])) {
    std::fill_n(rgb, 3, value);
    return;
  }
  // Of equally bright channels, the last leads.
  const int leading = rgb[2] == brightest ? 2 : rgb[1] == brightest ? 1 : 0;
  Real hue = (Real(2 * leading) + (rgb[(leading + 1) % 3] - rgb[(leading + 2) % 3]) / chroma) / 6;
  if (hue < 0) hue += 1;
  const auto sector = static_cast<int>(hue * 6);
  const Real along = hue * 6 - Real(sector), saturation = chroma / brightest;
  // Between red and yellow, green rises; then red falls, blue rises, and so on.
  const Real between = value * (1 - (sector % 2 == 0 ? 1 - along : along) * saturation);
  rgb[(sector + 1) / 2 % 3] = value;
  rgb[(7 - sector) % 3] = between;
  rgb[(sector / 2 + 2) % 3] = value * (1 - saturation);
}

}  // namespace

template <class Real>
void replace_hsv_values(Real* pixels, const Real* values, int64_t count) {
  constexpr int64_t share = 1 << 14;
  parallel_for((count + share - 1) / share, workers_for(30 * count), [&](int64_t index, int) {
    for (int64_t i = index * share; i < std::min((index + 1) * share, count); ++i)
      replace_hsv_value(pixels + 3 * i, values[i]);
  });
}

template void replace_hsv_values(float*, const float*, int64_t);
template void replace_hsv_values(double*, const double*, int64_t);

}  // namespace tonewright::core::compat
