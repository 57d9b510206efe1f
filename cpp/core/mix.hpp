// Mixing a result with its input.
#pragma once

#include <algorithm>

#include "core/ranges.hpp"
#include "simd/kernels/mix_kernels.hpp"

namespace tonewright::core {

// The input goes over on the straight line between two ranges, and then `amount` of the way to the
// result. `output` holds every result.
struct Mix {
  double amount;
  Range input, output;
  // Whether all that is then turned upside down within `output`.
  bool inverts = false;

  bool changes_nothing() const { return amount == 0 && input == output && !inverts; }

  // For results that saturate at the ends of this range.
  MixRule rule(const Range& results, bool rounds) const {
    // Within one range there must be no rounding.
    const bool moves = !(input == output);
    return {input.low,
            input.high,
            moves ? input.low : 0,
            std::min(output.span() / input.span(), 1e308),
            moves ? output.low : 0,
            results.low,
            results.high,
            amount,
            rounds && amount < 1,
            inverts,
            output.low,
            output.high};
  }
};

}  // namespace tonewright::core
