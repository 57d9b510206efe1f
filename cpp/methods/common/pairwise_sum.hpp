#pragma once

#include <type_traits>

namespace tonewright::core::methods {

// Adds term(first) up to term(first + count - 1) by halves, which keeps the rounding error small.
// The order is that of NumPy's sum, so a tie falls as it would in a NumPy version of a method.
template <class Term, class = std::invoke_result_t<Term, int>>
double pairwise_sum(int count, Term term, int first = 0) {
  constexpr int lanes = 8, block = 128;
  if (count > block) {
    const int half = count / 2 / lanes * lanes;
    return pairwise_sum(half, term, first) + pairwise_sum(count - half, term, first + half);
  }
  double sums[lanes] = {};
  int done = 0;
  for (; done + lanes <= count; done += lanes) {
    for (int lane = 0; lane < lanes; ++lane) sums[lane] += term(first + done + lane);
  }
  double sum =
      ((sums[0] + sums[1]) + (sums[2] + sums[3])) + ((sums[4] + sums[5]) + (sums[6] + sums[7]));
  for (; done < count; ++done) sum += term(first + done);
  return sum;
}

inline double pairwise_sum(int count, const double* terms) {
  return pairwise_sum(count, [terms](int index) { return terms[index]; });
}

}  // namespace tonewright::core::methods
