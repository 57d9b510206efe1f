#include "methods/octm/curves.hpp"

#include <algorithm>
#include <atomic>

#include "core/errors.hpp"
#include "runtime/per_worker.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core {
namespace {

// In the pool's units.
constexpr int64_t cost_per_level = 50;

template <class Design>
bool design_each(int64_t histograms, int levels, Design design) {
  const int workers = workers_for(histograms * levels * cost_per_level);
  PerWorker<OctmCurveBuilder> builders(workers);
  std::atomic<bool> feasible{true};
  parallel_for(histograms, workers, [&](int64_t row, int worker) {
    if (!design(builders.get(worker), row)) feasible = false;
  });
  return feasible;
}

}  // namespace

void OctmLimits::check() const {
  require(min_slope <= 1, "min_slope must be at most 1");
  require(max_slope >= 1, "max_slope must be at least 1");
}

bool OctmCurveBuilder::design(const double* counts, int levels, const OctmOptions& options,
                              double* values) {
  const int steps = levels - 1;
  columns_.resize(size_t{4} * steps);
  double* __restrict const shares = columns_.data();
  double* __restrict const reach = shares + steps;
  double* __restrict const lower = reach + steps;
  double* __restrict const upper = lower + steps;
  const OctmLimits& limits = options.limits;
  const double lag = options.lag, rare = limits.rare, least = limits.min_slope;

  double total = 0;
  for (int j = steps - 1; j >= 0; --j) {
    reach[j] = total + (1 - lag) * counts[j + 1];
    total += counts[j + 1];
  }
  total += counts[0];
  if (total == 0) total = 1;
  // No step can be steeper than the whole range.
  const double most = std::min<double>(limits.max_slope, steps);
  for (int j = 0; j < steps; ++j) {
    shares[j] = counts[j + 1] / total;
    reach[j] /= total;
    lower[j] = shares[j] < rare ? 0 : least;
    upper[j] = most;
  }
  return design({steps, shares, options.reach ? options.reach : reach, lower, upper,
                 limits.max_mean_shift * steps},
                options.output, values);
}

bool OctmCurveBuilder::design(const SlopeProblem& problem, const Range& output, double* values) {
  if (!solver_.solve(problem, values + 1)) return false;
  const auto [low, high] = output;
  const double neutral = (high - low) / problem.steps;
  double risen = 0;
  values[0] = low;
  for (int level = 1; level <= problem.steps; ++level) {
    risen += values[level];
    values[level] = output_value(risen, neutral, output);
  }
  return true;
}

bool design_octm(const double* counts, int64_t histograms, int levels, const OctmOptions& options,
                 double* values) {
  return design_each(histograms, levels, [&](OctmCurveBuilder& builder, int64_t row) {
    return builder.design(counts + row * levels, levels, options, values + row * levels);
  });
}

bool design_octm(const SlopeProblem& rows, int64_t histograms, const Range& output,
                 double* values) {
  const int levels = rows.steps + 1;
  return design_each(histograms, levels, [&](OctmCurveBuilder& builder, int64_t row) {
    return builder.design(rows.row(row), output, values + row * levels);
  });
}

}  // namespace tonewright::core
