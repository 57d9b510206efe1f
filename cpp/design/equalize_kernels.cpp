#include "design/equalize_kernels.hpp"

#include "kernels/arithmetic.hpp"

namespace tonewright::TW_TARGET {
namespace {

double sum(const double* counts, int64_t levels) {
  double total = 0;
  for (int64_t level = 0; level < levels; ++level) total += counts[level];
  return total;
}

double sum(const int64_t* counts, int64_t levels) {
  uint64_t total = 0;
  for (int64_t level = 0; level < levels; ++level) total += counts[level];
  return static_cast<double>(static_cast<int64_t>(total));
}

// A running sum waits on every addition, so `group` histograms are summed side by side.
template <int group, class Count>
void equalize_group(const Count* __restrict counts, int64_t levels, double clip_limit, double low,
                    double high, double* __restrict values) {
  double totals[group], limits[group], kept[group] = {};
  for (int k = 0; k < group; ++k) {
    totals[k] = sum(counts + k * levels, levels);
    limits[k] = lesser(clip_limit * totals[k] / levels, totals[k]);
  }
  for (int64_t level = 0; level < levels; ++level) {
    for (int k = 0; k < group; ++k) {
      const auto count = static_cast<double>(counts[k * levels + level]);
      values[k * levels + level] = kept[k] += lesser(count, limits[k]);
    }
  }
  for (int k = 0; k < group; ++k) {
    const double handed_back = (totals[k] - kept[k]) / levels;
    double* const curve = values + k * levels;
    // Dividing last keeps a value that is exactly half way between two levels exact.
    for (int32_t level = 0; level < static_cast<int32_t>(levels); ++level) {
      const double cumulative = curve[level] + handed_back * (level + 1);
      curve[level] = lesser(low + cumulative * (high - low) / totals[k], high);
    }
  }
}

template <class Count>
void equalize(const Count* counts, int64_t histograms, int64_t levels, double clip_limit,
              double low, double high, double* values) {
  int64_t k = 0;
  for (; k + 4 <= histograms; k += 4) {
    equalize_group<4>(counts + k * levels, levels, clip_limit, low, high, values + k * levels);
  }
  for (; k < histograms; ++k) {
    equalize_group<1>(counts + k * levels, levels, clip_limit, low, high, values + k * levels);
  }
}

}  // namespace

TW_DEFINE_KERNELS(EqualizeKernels, equalize_kernels){equalize<double>, equalize<int64_t>};

}  // namespace tonewright::TW_TARGET
