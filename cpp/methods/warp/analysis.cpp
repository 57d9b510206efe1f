#include "methods/warp/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace tonewright::core {
namespace {

// Where the density's slope changes sign, between a tone where it has `sign` and one where not.
double bisect(const Density& density, double from, double to, double sign) {
  for (int round = 0; round < 60 && std::abs(to - from) > 1e-4 * density.bandwidth(); ++round) {
    const double middle = (from + to) / 2;
    (density.shift(middle) * sign > 0 ? from : to) = middle;
  }
  return (from + to) / 2;
}

// Mean shift from a tone toward `limit`. Returns the mode it stops at, or `limit` if it gets there.
// Steps are never tiny, since it would creep for ever along a plateau.
double climb(const Density& density, double tone, double limit) {
  const double direction = limit > tone ? 1 : -1;
  double last_rising = tone;
  for (;;) {
    const double step = density.shift(tone) * direction;
    if (step <= 0) return bisect(density, last_rising, tone, direction);
    if (tone == limit) return limit;
    last_rising = tone;
    tone += direction * std::max(step, density.bandwidth() / 8);
    if ((tone - limit) * direction > 0 || tone == last_rising) tone = limit;
  }
}

List<double> valleys_of(const ToneDistribution& tones, const Density& density, double resolution) {
  List<double> valleys;
  const auto intervals = static_cast<int>(std::ceil((1 - 2 * resolution) / resolution - 1e-9));
  double falling = 0;
  bool is_falling = false;
  for (int k = 0; k <= intervals; ++k) {
    const double tone = tones.quantile(std::min((k + 1) * resolution, 1 - resolution));
    const double slope = density.shift(tone);
    if (is_falling && slope > 0) {
      const double valley = bisect(density, falling, tone, -1);
      // A true valley has no mode within `resolution` of the pixels on either side.
      const auto rises_to = [&](double share) {
        const double limit = tones.quantile(tones.share_below(valley) + share);
        const double nudge = tones.spacing() / 2 + density.bandwidth() / 64;
        return std::abs(limit - valley) <= nudge ||
               climb(density, valley + std::copysign(nudge, share), limit) == limit;
      };
      if (rises_to(-resolution) && rises_to(resolution)) valleys.push_back(valley);
    }
    if (slope != 0) is_falling = slope < 0;
    if (slope < 0) falling = tone;
  }
  return valleys;
}

// Climbs from the narrowest interval that holds a tenth of the pixels.
double mode_of(const ToneDistribution& tones, const Density& density) {
  double start = tones.quantile(0.5);
  double narrowest = tones.quantile(0.55) - tones.quantile(0.45);
  for (int k = 0; k <= 18; ++k) {
    const double width = tones.quantile(0.05 * k + 0.1) - tones.quantile(0.05 * k);
    if (width >= narrowest * (1 - 1e-6)) continue;
    narrowest = width;
    start = tones.quantile(0.05 * k + 0.05);
  }
  const double slope = density.shift(start);
  if (slope == 0) return start;
  return climb(density, start, slope > 0 ? tones.tones().back() : tones.tones().front());
}

// Adds a knot between those already there, unless it would coincide with one or break the order.
void add_knot(Spline& spline, double knot, double value, double spacing) {
  const auto next =
      std::upper_bound(spline.knots.begin(), spline.knots.end(), knot) - spline.knots.begin();
  if (next == 0 || next == static_cast<int64_t>(spline.knots.size())) return;
  const double room = std::min(knot - spline.knots[next - 1], spline.knots[next] - knot);
  if (room <= spacing / 2 || value <= spline.values[next - 1] || value >= spline.values[next])
    return;
  spline.knots.insert(spline.knots.begin() + next, knot);
  spline.values.insert(spline.values.begin() + next, value);
}

// Section 2.3, but by default with the midpoints placed after stretching. As published, only the
// outer knots are stretched, which leaves a cliff between them and the rest.
void place_knots(Spline& spline, const ToneDistribution& tones, const List<double>& splits,
                 const Warp& options) {
  const double outliers = options.outliers;
  spline.knots = {tones.tones().front(), tones.tones().back()};
  spline.values = {0, 1};
  add_knot(spline, tones.quantile(outliers), outliers, tones.spacing());
  add_knot(spline, tones.quantile(1 - outliers), 1 - outliers, tones.spacing());
  const Spline stretch = options.published ? Spline{{0, 1}, {0, 1}, {}} : spline;
  const auto stretched = [&](double tone) {
    return interpolate(stretch.knots, stretch.values, tone);
  };

  for (size_t k = 0; k <= splits.size(); ++k) {
    const bool first = k == 0, last = k == splits.size();
    const double low = first ? 0 : stretched(splits[k - 1]), high = last ? 1 : stretched(splits[k]);
    const double below = first ? 0 : tones.share_below(splits[k - 1]);
    const double above = last ? 1 : tones.share_below(splits[k]);
    const double midpoint = interpolate(stretch.values, stretch.knots, (low + high) / 2);
    const double share = tones.share_below(midpoint);
    if (above <= below || share < outliers || share > 1 - outliers) continue;
    add_knot(spline, midpoint, low + (high - low) * (share - below) / (above - below),
             tones.spacing());
  }
}

// Equation 4: the weighted geometric mean of the slopes that take the median of each neighbouring
// interval to its middle.
void choose_slopes(Spline& spline, const ToneDistribution& tones, double max_slope) {
  const auto count = static_cast<int64_t>(spline.knots.size());
  for (int64_t k = 0; k < count; ++k) {
    const double share = tones.share_below(spline.knots[k]);
    double log_slopes = 0, mass = 0;
    for (const int64_t other : {k - 1, k + 1}) {
      if (other < 0 || other == count) continue;
      const double other_share = tones.share_below(spline.knots[other]);
      const double run = std::abs(tones.quantile((share + other_share) / 2) - spline.knots[k]);
      const double rise = std::abs(spline.values[other] - spline.values[k]) / 2;
      log_slopes += std::abs(other_share - share) * std::log(rise / std::max(run, 1e-300));
      mass += std::abs(other_share - share);
    }
    const double slope = mass > 0 ? std::exp(log_slopes / mass) : 1;
    spline.slopes.push_back(std::clamp(slope, 1 / max_slope, max_slope));
  }
}

}  // namespace

List<double> find_valleys(const ToneDistribution& tones, double pixel_count, double resolution) {
  if (tones.is_flat()) return {};
  return valleys_of(tones, Density(tones, pixel_count, resolution / 2), resolution);
}

WarpSpline design_warp(const ToneDistribution& tones, double pixel_count, const Warp& options) {
  if (tones.is_flat()) return {{}, {{0, 1}, {0, 1}, {1, 1}}};
  const Density density(tones, pixel_count, options.resolution / 2);
  WarpSpline warp{valleys_of(tones, density, options.resolution), {}};
  // One mode is taken for two objects that overlap.
  const auto splits = warp.valleys.empty() ? List<double>{mode_of(tones, density)} : warp.valleys;
  place_knots(warp.spline, tones, splits, options);
  choose_slopes(warp.spline, tones, options.max_slope);
  return warp;
}

WarpSpline draw_warp(const double* weights, const List<double>& fractions, double pixel_count,
                     const Warp& options, const Range& output, double* values) {
  const auto count = static_cast<int>(fractions.size());
  WarpSpline warp = design_warp({weights, fractions.data(), count}, pixel_count, options);
  warp.spline.evaluate(fractions.data(), values, count);
  for (int level = 0; level < count; ++level) values[level] = output.at(values[level]);
  return warp;
}

}  // namespace tonewright::core
