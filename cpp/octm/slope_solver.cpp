#include "octm/slope_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace tonewright {
namespace {

// Differences below this share of the range are rounding errors.
constexpr double negligible = 1e-12;
constexpr double infinity = std::numeric_limits<double>::infinity();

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

double median(double a, double b, double c) {
  return std::max(std::min(a, b), std::min(std::max(a, b), c));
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
    candidates_.resize(steps);
    offers_.resize(size_t{2} * steps);
    tied_.resize(steps);
    other_.resize(steps);
  }
  const double spare = steps - sum_of(steps, [&](int j) { return problem.lower[j]; });
  if (spare < -negligible * steps) return false;
  const double budget = std::max(spare, 0.0);
  for (int j = 0; j < steps; ++j) {
    candidates_[j] = {problem.gain[j], problem.reach[j], problem.upper[j] - problem.lower[j]};
  }
  candidate_count_ = steps;

  const double input_mean = sum_of(steps, [&](int j) { return problem.reach[j]; });
  const Cut free = cut_at(0, budget, 0);
  double mean = 0;
  settle_ties(free, input_mean, slopes, mean);
  if (std::abs(mean - input_mean) <= problem.mean_tolerance + negligible * steps) return true;
  const double edge = input_mean + std::copysign(problem.mean_tolerance, mean - input_mean);
  return trade_gain_for_mean(free, budget, edge, slopes);
}

// Selection by weight. The loops do not branch on the data, which no processor could predict.
SlopeSolver::Cut SlopeSolver::cut_at(double price, double budget, double guess) {
  Offer* offers = offers_.data();
  Offer* spare = offers + problem_.steps;
  // Steps that fill the range exactly must fit, in whatever order their room is added.
  const double slack = negligible * problem_.steps;
  int count = 0;
  for (int k = 0; k < candidate_count_; ++k) {
    const Candidate& step = candidates_[k];
    const double worth = step.gain + price * step.reach;
    offers[count] = {worth, step.room};
    count += worth > 0;
  }
  const double all_room = sum_of(count, [&](int k) { return offers[k].room; });
  if (all_room <= budget + slack) return {price, 0, std::max(budget - all_room, 0.0), 0};
  for (uint32_t random = 1; count > 0; guess = 0) {
    const auto sample = [&] {
      random = random * 1664525 + 1013904223;
      return offers[uint64_t{random} * count >> 32].worth;
    };
    const double first = sample(), second = sample(), third = sample();
    const double pivot = guess > 0 ? guess : median(first, second, third);
    int above = 0, below = 0;
    double room = 0;
    for (int k = 0; k < count; ++k) {
      const Offer offer = offers[k];
      spare[above] = offers[below] = offer;
      room += offer.room * (offer.worth == pivot);
      above += offer.worth > pivot;
      below += offer.worth < pivot;
    }
    const double room_above = sum_of(above, [&](int k) { return spare[k].room; });
    if (room_above > budget + slack) {
      std::swap(offers, spare);
      count = above;
      continue;
    }
    budget -= room_above;
    if (room > budget + slack) return {price, pivot, std::max(budget, 0.0), room};
    budget -= room;
    count = below;
  }
  return {price, 0, 0, 0};
}

double SlopeSolver::goal(int step) const {
  return std::min(std::max(1.0, problem_.lower[step]), problem_.upper[step]);
}

// Also lists the tied steps.
void SlopeSolver::fill_evenly(const Cut& cut, double* slopes) {
  const auto [steps, gain, reach, lower, upper, tolerance] = problem_;
  int32_t* const tied = tied_.data();
  int count = 0;
  for (int j = 0; j < steps; ++j) {
    const double worth = gain[j] + cut.price * reach[j];
    const double least = lower[j], most = upper[j];
    slopes[j] = worth > cut.threshold ? most : least;
  }
  for (int j = 0; j < steps; ++j) {
    tied[count] = j;
    count += gain[j] + cut.price * reach[j] == cut.threshold;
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
SlopeSolver::Totals SlopeSolver::totals_of(const double* slopes) const {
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
  Totals near = totals_of(slopes);
  const double direction = near.mean < wanted_mean ? 1 : -1;

  std::iota(tied_.begin(), tied_.begin() + steps, 0);
  tied_count_ = steps;
  fill_extremely(budget, false, direction > 0, other_.data());
  Totals far = totals_of(other_.data());
  if (direction * (wanted_mean - far.mean) > negligible * steps) return false;

  Cut near_cut = free, far_cut{direction * infinity, 0, 0, 0};
  // What the steps that have left the candidates at their upper bounds add up to.
  Totals settled;
  while (true) {
    const double price = (near.gain - far.gain) / (far.mean - near.mean);
    if (!(direction * price > direction * near_cut.price &&
          direction * price < direction * far_cut.price)) {
      break;
    }
    const double along = (price - near_cut.price) / (far_cut.price - near_cut.price);
    const Cut cut = cut_at(price, budget,
                           near_cut.threshold + along * (far_cut.threshold - near_cut.threshold));
    const double fraction = cut.threshold > 0 ? cut.left / cut.room : 0;
    Totals found = settled;
    for (int k = 0; k < candidate_count_; ++k) {
      const Candidate& step = candidates_[k];
      const double worth = step.gain + price * step.reach;
      const double taken[] = {0, fraction, 1};
      const double extra = step.room * taken[(worth >= cut.threshold) + (worth > cut.threshold)];
      found.gain += extra * step.gain;
      found.mean += extra * step.reach;
    }
    const double progress = found.gain - near.gain + price * (found.mean - near.mean);
    if (progress <= 1e-14 * (found.gain + std::abs(price) * found.mean)) break;
    const bool falls_short = direction * (wanted_mean - found.mean) > 0;
    (falls_short ? near : far) = found;
    (falls_short ? near_cut : far_cut) = cut;
    if (std::isinf(far_cut.price)) continue;

    // Every worth, and so the threshold, rises with the price: most steps are now decided.
    const Cut& cheap = direction > 0 ? near_cut : far_cut;
    const Cut& dear = direction > 0 ? far_cut : near_cut;
    int kept = 0;
    for (int k = 0; k < candidate_count_; ++k) {
      const Candidate step = candidates_[k];
      const bool wins = step.gain + cheap.price * step.reach > dear.threshold;
      const bool loses = step.gain + dear.price * step.reach < cheap.threshold;
      const double extra = step.room * wins;
      settled.gain += extra * step.gain;
      settled.mean += extra * step.reach;
      budget -= extra;
      candidates_[kept] = step;
      kept += !(wins | loses);
    }
    candidate_count_ = kept;
    budget = std::max(budget, 0.0);
  }

  if (near_cut.price != 0) fill_evenly(near_cut, slopes);
  if (!std::isinf(far_cut.price)) fill_evenly(far_cut, other_.data());
  const double from = totals_of(slopes).mean, to = totals_of(other_.data()).mean;
  mix(slopes, other_.data(), steps,
      share(direction * (wanted_mean - from), direction * (to - from)));
  return true;
}

}  // namespace tonewright
