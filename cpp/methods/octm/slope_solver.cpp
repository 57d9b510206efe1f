#include "methods/octm/slope_solver.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "runtime/platform.hpp"

namespace tonewright::core {
namespace {

// Differences below this share of the range are rounding errors.
constexpr double negligible = 1e-12;
constexpr int rounds_between_drops = 3;

// In four parts, since a running sum waits on every addition.
template <class Term>
double sum_of(int count, Term term) {
  double parts[4] = {};
  int j = 0;
  for (; j + 4 <= count; j += 4) {
    for (int k = 0; k < 4; ++k) parts[k] += term(j + k);
  }
  for (; j < count; ++j) parts[0] += term(j);
  return (parts[0] + parts[1]) + (parts[2] + parts[3]);
}

double share(double left, double room) { return left <= 0 ? 0 : left < room ? left / room : 1; }

void mix(double* slopes, const double* other, int steps, double fraction) {
  for (int j = 0; j < steps; ++j) slopes[j] += fraction * (other[j] - slopes[j]);
}

}  // namespace

bool SlopeSolver::solve(const SlopeProblem& problem, double* slopes) {
  problem_ = problem;
  const int steps = problem.steps;
  if (other_.size() < static_cast<size_t>(steps)) {
    for (auto* each : {&gain_, &reach_, &room_, &worth_}) each->resize(steps + knapsack_block);
    tied_.resize(steps);
    other_.resize(steps);
  }
  const double spare = steps - sum_of(steps, [&](int j) { return problem.lower[j]; });
  if (spare < -negligible * steps) return false;
  const double budget = std::max(spare, 0.0);
  std::copy_n(problem.gain, steps, gain_.begin());
  std::copy_n(problem.reach, steps, reach_.begin());
  std::transform(problem.upper, problem.upper + steps, problem.lower, room_.begin(),
                 std::minus<>());
  pad_candidates(steps);

  const double input_mean = sum_of(steps, [&](int j) { return problem.reach[j]; });
  const Cut free = cut_at(0, budget, 1.0 / steps);
  double mean = 0;
  settle_ties(free, input_mean, slopes, mean);
  if (std::abs(mean - input_mean) <= problem.mean_tolerance + negligible * steps) return true;
  const double edge = input_mean + std::copysign(problem.mean_tolerance, mean - input_mean);
  return trade_gain_for_mean(free, budget, edge, slopes);
}

void SlopeSolver::pad_candidates(int count) {
  for (candidates_ = count; candidates_ % knapsack_block != 0; ++candidates_) {
    gain_[candidates_] = reach_[candidates_] = room_[candidates_] = 0;
  }
}

// The threshold is cornered between two worths. A few vector passes cost less than any sorting.
SlopeSolver::Cut SlopeSolver::cut_at(double price, double budget, double guess) {
  const KnapsackKernels& kernels = knapsack_kernels();
  const auto split = [&](double pivot) {
    return kernels.split(worth_.data(), room_.data(), candidates_, pivot);
  };
  // Steps that fill the range exactly must fit, in whatever order their room is added.
  const double fits = budget + negligible * problem_.steps;
  double high = kernels.appraise(gain_.data(), reach_.data(), candidates_, price, worth_.data());
  const Split all = split(0);
  if (all.room_above <= fits) return {price, 0, std::max(budget - all.room_above, 0.0), 0};
  double low = all.least_above, room_from_low = all.room_above, room_above_high = 0;
  // An end that stays put counts for less each time, so that both ends close in.
  double low_weight = 1, high_weight = 1;
  for (double pivot = guess; low < high;) {
    const Split found = split(pivot >= low && pivot < high ? pivot : low);
    if (found.room_above > fits) {
      low = found.least_above;
      room_from_low = found.room_above;
      low_weight = 1;
      high_weight /= 2;
    } else {
      high = found.greatest_below;
      room_above_high = found.room_above;
      high_weight = 1;
      low_weight /= 2;
    }
    const double excess = (room_from_low - budget) * low_weight;
    const double along = excess / (excess + (fits - room_above_high) * high_weight);
    // Shares of a histogram can lie many powers of ten apart.
    const bool far_apart = high > 16 * low && std::min(low_weight, high_weight) < 0.5;
    pivot = far_apart ? std::sqrt(low) * std::sqrt(high) : low + along * (high - low);
  }
  return {price, low, std::max(budget - room_above_high, 0.0), room_from_low - room_above_high};
}

// Every worth, and so the threshold, rises with the price: between two prices, most steps are
// decided. The loop does not branch on the data, which no processor could predict.
void SlopeSolver::drop_decided(const Cut& cheap, const Cut& dear, double& budget, Yield& settled) {
  const KnapsackKernels& kernels = knapsack_kernels();
  double *const gain = gain_.data(), *const reach = reach_.data(), *const room = room_.data();
  double* const worth = worth_.data();
  kernels.appraise(gain, reach, candidates_, cheap.price, worth);
  const Yield won = kernels.yield(worth, room, gain, reach, candidates_, dear.threshold, 0);
  settled = {settled.gain + won.gain, settled.mean + won.mean};
  budget =
      std::max(budget - kernels.split(worth, room, candidates_, dear.threshold).room_above, 0.0);
  const double price = dear.price, least = cheap.threshold, most = dear.threshold;
  int kept = 0;
  for (int k = 0; k < candidates_; ++k) {
    const bool open = (worth[k] <= most) & (gain[k] + price * reach[k] >= least);
    gain[kept] = gain[k];
    reach[kept] = reach[k];
    room[kept] = room[k];
    kept += open;
  }
  pad_candidates(kept);
}

double SlopeSolver::goal(int step) const {
  return std::min(std::max(1.0, problem_.lower[step]), problem_.upper[step]);
}

// Also lists the tied steps.
void SlopeSolver::fill_evenly(const Cut& cut, double* slopes) {
  const auto [steps, gain, reach, lower, upper, tolerance] = problem_;
  int32_t* const tied = tied_.data();
  int count = 0;
  const double price = cut.price, threshold = cut.threshold;
  double* __restrict const worth = worth_.data();
  for (int j = 0; j < steps; ++j) {
    const double least = lower[j], most = upper[j];
    worth[j] = gain[j] + price * reach[j];
    slopes[j] = worth[j] > threshold ? most : least;
  }
  for (int j = 0; j < steps; ++j) {
    if (worth[j] == threshold) tied[count++] = j;
  }
  tied_count_ = count;
  const auto room = [&](int k) {
    const int j = tied[k];
    // Under a price, a free share for a step that moves the mean would leave the corner.
    if (cut.threshold == 0 && cut.price != 0 && problem_.reach[j] > 0) return 0.0;
    return (cut.threshold > 0 ? problem_.upper[j] : goal(j)) - problem_.lower[j];
  };
  const double fraction = share(cut.left, sum_of(count, room));
  for (int k = 0; k < count; ++k) slopes[tied[k]] += fraction * room(k);
}

// Sets only the tied steps.
void SlopeSolver::fill_extremely(double left, bool must_spend, bool brighten,
                                 double* slopes) const {
  const auto step = [&](int k) { return tied_[brighten ? k : tied_count_ - 1 - k]; };
  for (int begin = 0, end = 0; begin < tied_count_; begin = end) {
    const double reach = problem_.reach[step(begin)];
    const bool fully = must_spend || (brighten && reach > 0);
    double room = 0;
    for (; end < tied_count_ && problem_.reach[step(end)] == reach; ++end) {
      const int j = step(end);
      const double most = fully ? problem_.upper[j] : reach > 0 ? problem_.lower[j] : goal(j);
      room += slopes[j] = most - problem_.lower[j];
    }
    const double fraction = share(left, room);
    for (int k = begin; k < end; ++k) {
      slopes[step(k)] = problem_.lower[step(k)] + fraction * slopes[step(k)];
    }
    left -= room;
  }
}

// The brightest or darkest curve of all: every step is tied, but only some can get any range.
void SlopeSolver::fill_for_mean_alone(double budget, bool brighten, double* slopes) {
  const auto [steps, gain, reach, lower, upper, tolerance] = problem_;
  int begin = brighten ? 0 : steps, end = begin;
  while (begin > 0 && reach[begin - 1] == 0) --begin;
  for (double left = budget; end < steps && (left >= 0 || reach[end] == reach[end - 1]); ++end) {
    left -= upper[end] - lower[end];
  }
  tied_count_ = end - begin;
  std::iota(tied_.begin(), tied_.begin() + tied_count_, begin);
  std::copy_n(lower, steps, slopes);
  fill_extremely(budget, false, brighten, slopes);
}

void SlopeSolver::settle_ties(const Cut& cut, double wanted_mean, double* slopes, double& mean) {
  fill_evenly(cut, slopes);
  mean = sum_of(problem_.steps, [&](int j) { return problem_.reach[j] * slopes[j]; });
  const double missing = wanted_mean - mean;
  if (std::abs(missing) <= negligible * problem_.steps) return;
  double* const extreme = other_.data();
  fill_extremely(cut.left, cut.threshold > 0, missing > 0, extreme);
  const double possible = sum_of(tied_count_, [&](int k) {
    return problem_.reach[tied_[k]] * (extreme[tied_[k]] - slopes[tied_[k]]);
  });
  if (possible * missing <= 0) return;
  const double fraction = std::min(missing / possible, 1.0);
  for (int k = 0; k < tied_count_; ++k) {
    slopes[tied_[k]] += fraction * (extreme[tied_[k]] - slopes[tied_[k]]);
  }
  mean += fraction * possible;
}

// Above what the lower bounds give.
Yield SlopeSolver::yield_of(const double* slopes) const {
  const auto weighted = [&](const double* weights) {
    return sum_of(problem_.steps,
                  [&](int j) { return weights[j] * (slopes[j] - problem_.lower[j]); });
  };
  return {weighted(problem_.gain), weighted(problem_.reach)};
}

// The best gain is a concave function of the mean. Two of its corners are kept, one on each side of
// the wanted mean. The price at which they are worth the same finds a corner between them, until
// there is none; the optimum then lies on the line that joins them.
bool SlopeSolver::trade_gain_for_mean(const Cut& free, double budget, double wanted_mean,
                                      double* slopes) {
  const int steps = problem_.steps;
  wanted_mean -= sum_of(steps, [&](int j) { return problem_.reach[j] * problem_.lower[j]; });
  Yield short_of = yield_of(slopes);
  const double direction = short_of.mean < wanted_mean ? 1 : -1;

  fill_for_mean_alone(budget, direction > 0, other_.data());
  Yield beyond = yield_of(other_.data());
  if (direction * (wanted_mean - beyond.mean) > negligible * steps) return false;

  Cut near_cut = free, far_cut{direction * infinite, 0, 0, 0};
  // What the steps that have left the candidates at their upper bounds add up to.
  Yield settled;
  for (int round = 1;; ++round) {
    const double price = (short_of.gain - beyond.gain) / (beyond.mean - short_of.mean);
    if (!(direction * price > direction * near_cut.price &&
          direction * price < direction * far_cut.price)) {
      break;
    }
    const double along = (price - near_cut.price) / (far_cut.price - near_cut.price);
    const Cut cut = cut_at(price, budget,
                           near_cut.threshold + along * (far_cut.threshold - near_cut.threshold));
    const double fraction = cut.threshold > 0 ? cut.left / cut.room : 0;
    const Yield open =
        knapsack_kernels().yield(worth_.data(), room_.data(), gain_.data(), reach_.data(),
                                 candidates_, cut.threshold, fraction);
    const Yield found{settled.gain + open.gain, settled.mean + open.mean};
    const double progress = found.gain - short_of.gain + price * (found.mean - short_of.mean);
    if (progress <= 1e-14 * (found.gain + std::abs(price) * found.mean)) break;
    const bool falls_short = direction * (wanted_mean - found.mean) > 0;
    (falls_short ? short_of : beyond) = found;
    (falls_short ? near_cut : far_cut) = cut;
    if (round % rounds_between_drops == 0 && !std::isinf(far_cut.price)) {
      drop_decided(direction > 0 ? near_cut : far_cut, direction > 0 ? far_cut : near_cut, budget,
                   settled);
    }
  }

  if (near_cut.price != 0) fill_evenly(near_cut, slopes);
  if (!std::isinf(far_cut.price)) fill_evenly(far_cut, other_.data());
  const double from = yield_of(slopes).mean, to = yield_of(other_.data()).mean;
  mix(slopes, other_.data(), steps,
      share(direction * (wanted_mean - from), direction * (to - from)));
  return true;
}

}  // namespace tonewright::core
