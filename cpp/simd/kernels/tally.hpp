// What a coarse histogram knows of one bin. Plain data only: kernel files include this.
#pragma once

#include <cstdint>
#include <type_traits>

namespace tonewright::core {

// The bits of a real, changed so that they are in the same order as an unsigned integer.
template <class Real>
using KeyOf = std::conditional_t<sizeof(Real) == 4, uint32_t, uint64_t>;

// All zero while it is empty.
template <class Key>
struct Tally {
  // The greatest key, and the greatest complement of one, which is that of the least.
  Key ends[2];
  int64_t count;
};

}  // namespace tonewright::core
