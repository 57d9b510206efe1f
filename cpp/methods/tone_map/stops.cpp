#include "methods/tone_map/stops.hpp"

#include <numeric>

#include "core/errors.hpp"
#include "methods/octm/slope_solver.hpp"

namespace tonewright::core::tone_mapping {
namespace {

// In stops.
constexpr double widest = 80, margin = 16;

// The S is a logistic curve of this slope at its middle, in parts of the output for each stop.
constexpr double middle_slope = 1.0 / 8;
// Highlights keep this much, so that a sky or a lamp keeps its detail.
constexpr double highlight_slope = 1.0 / 32;
// In stops from the middle. Shadows fade to black between the two, with their noise.
constexpr Range toe{-9, -6};
constexpr double least_headroom = 3;

// The linear program has this many steps, evenly spaced in the S's output.
constexpr int output_steps = 128;
// In multiples of the S's slope. Below `shadows` of the output, the upper one falls to 1.
constexpr double min_slope = 0.5, max_slope = 1.8, shadows = 0.25;
// No stop is steepened beyond this part of the output.
constexpr double steepest_stop = 0.2;
constexpr double max_mean_shift = 0.02;
// Deviations of the Gaussians that keep a curve from jumping when the light changes a little.
constexpr double share_blur = 0.5 * steps_per_stop, slope_blur = 3;

// The ends are repeated.
List<double> blurred(const List<double>& values, double deviation) {
  const int reach = int(3 * deviation), count = int(values.size());
  List<double> padded(count + 2 * reach), result(count);
  for (int k = 0; k < int(padded.size()); ++k)
    padded[k] = values[std::clamp(k - reach, 0, count - 1)];
  double sum = 0;
  for (int offset = -reach; offset <= reach; ++offset) {
    const double weight = std::exp(-0.5 * offset * offset / (deviation * deviation));
    for (int k = 0; k < count; ++k) result[k] += weight * padded[k + reach + offset];
    sum += weight;
  }
  for (double& each : result) each /= sum;
  return result;
}

// From steps to their running sum, which ends at 1.
List<double> risen(List<double> steps) {
  std::partial_sum(steps.begin(), steps.end(), steps.begin());
  const double total = steps.back();
  for (double& each : steps) each = total > 0 ? each / total : 0;
  return steps;
}

}  // namespace

double value_at(const List<double>& values, double place) {
  place = std::clamp(place, 0.0, double(values.size() - 1));
  const size_t below = std::min(size_t(place), values.size() - 2);
  return values[below] + (place - double(below)) * (values[below + 1] - values[below]);
}

double place_of(const List<double>& values, double value) {
  const auto above = std::lower_bound(values.begin() + 1, values.end() - 1, value);
  return double(above - values.begin() - 1) + Range{above[-1], *above}.progress(value);
}

Stops::Stops(const Histogram& histogram)
    : black_(histogram.input_range && !histogram.input_range->in_range ? 0
                                                                       : histogram.levels.low()),
      is_reversed_(histogram.input_range && histogram.input_range->is_reversed) {
  const Levels& levels = histogram.levels;
  while (darkest_level_ < levels.count() && levels.position(darkest_level_) <= black_)
    ++darkest_level_;
  for (int level = darkest_level_; level < levels.count(); ++level)
    places_.push_back(std::log2(levels.position(level) - black_));
  // The last level may be the type's white, and far above all others.
  const double top = places_.empty() ? 0 : places_[std::max<size_t>(places_.size(), 2) - 2];
  first_ = std::floor(std::max(places_.empty() ? 0 : places_[0], top - widest) - margin);
  count_ = int((top + margin - first_) * steps_per_stop);
  for (double& place : places_) place = (place - first_) * steps_per_stop;
}

List<double> Stops::spread(const double* counts) const {
  List<double> result(count_);
  // A bin lies below its level. For a reversed range it lies above, and the last has what is
  // beyond.
  counts += darkest_level_ - is_reversed_;
  for (size_t level = 1; level < places_.size(); ++level) {
    const double count =
        counts[level] + (is_reversed_ && level + 1 == places_.size() ? counts[level + 1] : 0);
    if (count == 0) continue;
    const auto edge = [&](size_t at) { return std::clamp(places_[at] + 0.5, 0.0, count_ - 1.0); };
    const double from = edge(level - 1), to = std::min(edge(level), from + steps_per_stop);
    if (from == to) result[int(from)] += count;
    for (int step = int(from); from < to && step < to; ++step) {
      const double covered = std::min(step + 1.0, to) - std::max<double>(step, from);
      result[step] += count * covered / (to - from);
    }
  }
  return result;
}

void Stops::write(const List<double>& curve, double exposure, const Range& output,
                  double* values) const {
  values = std::fill_n(values, darkest_level_, output.low);
  for (const double place : places_)
    *values++ = output.clamped(output.at(value_at(curve, place + exposure * steps_per_stop)));
}

List<double> s_curve(const Stops& stops, double middle, double white) {
  white = std::max(white, middle + least_headroom);
  List<double> slopes(stops.count());
  const double growth = std::exp(4 * middle_slope / steps_per_stop);
  double odds = std::exp(4 * middle_slope * (stops.at(0) - middle));
  for (int step = 0; step < stops.count(); ++step) {
    const double stop = stops.at(step),
                 logistic = 4 * middle_slope * odds / ((1 + odds) * (1 + odds));
    slopes[step] = (stop > middle ? std::max(logistic, highlight_slope) : logistic) *
                   std::clamp(white + 0.5 - stop, 0.0, 1.0) * toe.progress(stop - middle);
    odds *= growth;
  }
  return risen(std::move(slopes));
}

List<double> optimized(const List<double>& curve, const List<double>& shares) {
  const List<double> below = risen(blurred(shares, share_blur));
  List<double> gain(output_steps), reach(output_steps), upper(output_steps), slopes(output_steps);
  const List<double> lower(output_steps, min_slope);
  double from = 0;
  for (int step = 0; step < output_steps; ++step) {
    const double value = (step + 1.0) / output_steps, to = place_of(curve, value);
    const double stops = std::max(to - from, 1e-9) / steps_per_stop;
    const double first = value_at(below, from), last = value_at(below, to);
    gain[step] = std::max(last - first, 0.0) / stops;
    reach[step] = std::clamp(1 - (first + last) / 2, 0.0, step > 0 ? reach[step - 1] : 1);
    const double most = std::clamp(steepest_stop * stops * output_steps, 1.0, max_slope);
    upper[step] = 1 + (most - 1) * std::min(value / shadows, 1.0);
    from = to;
  }
  const SlopeProblem problem{output_steps, gain.data(),  reach.data(),
                             lower.data(), upper.data(), max_mean_shift * output_steps};
  require(SlopeSolver().solve(problem, slopes.data()), "no curve meets tone_map's limits");
  slopes = blurred(slopes, slope_blur);
  slopes.insert(slopes.begin(), 0);
  const List<double> values = risen(std::move(slopes));
  List<double> result(curve.size());
  for (size_t step = 0; step < curve.size(); ++step)
    result[step] = value_at(values, curve[step] * output_steps);
  return result;
}

}  // namespace tonewright::core::tone_mapping
