// For *_kernels.cpp files only.
#pragma once

#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// sums[i] is `start` plus terms 0..i. terms(zero, i) gives those from i on, in the type of `zero`.
template <class Sum, class Terms>
void running_sums(Sum start, Terms terms, Sum* __restrict sums, int length) {
  int i = 0;
  if constexpr (Vector::sum_lanes > 1 && sizeof(Sum) == sizeof(uint32_t)) {
    auto total = splat<Vector::Sums>(start);
    for (; i + Vector::sum_lanes <= length; i += Vector::sum_lanes) {
      write_unaligned(sums + i, Vector::accumulate(terms(Vector::Sums{}, i), total));
    }
    start = read_unaligned<Sum>(&total);
  }
  for (; i < length; ++i) sums[i] = OneLane::accumulate(terms(Sum{}, i), start);
}

}  // namespace
}  // namespace tonewright::core::TW_TARGET
