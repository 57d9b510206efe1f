#include "methods/warp/spline.hpp"

#include <algorithm>

namespace tonewright::core {

void Spline::evaluate(const double* at, double* out, int64_t count) const {
  size_t next = 1;
  for (int64_t i = 0; i < count; ++i) {
    while (next + 1 < knots.size() && at[i] > knots[next]) ++next;
    const size_t last = next - 1;
    const double width = knots[next] - knots[last];
    const double rise = values[next] - values[last];
    const double t = std::clamp((at[i] - knots[last]) / width, 0.0, 1.0);
    const double secant = rise / width;
    // The denominator is the sum of these two, which keeps the ratio within 0..1.
    const double behind = (secant * t + slopes[last] * (1 - t)) * t;
    const double ahead = (secant * (1 - t) + slopes[next] * t) * (1 - t);
    out[i] = rise > 0 ? values[last] + rise * (behind / (behind + ahead)) : values[last];
  }
}

}  // namespace tonewright::core
