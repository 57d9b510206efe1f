#include "simd/kernels/weight_kernels.hpp"

#include "simd/kernels/running_sums.hpp"
#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

void widen(const uint8_t* __restrict in, uint16_t* __restrict tones, int length) {
  for (int i = 0; i < length; ++i) tones[i] = in[i];
}

void differences(ToneRow row, uint16_t threshold, uint16_t* __restrict sizes,
                 uint8_t* __restrict passed, int length) {
  for (int i = 0; i < length; ++i) {
    const uint16_t here = row.tones[i], back = row.tones[i - 2];
    const auto both_valid = static_cast<uint16_t>(-(row.valid[i] & row.valid[i - 2]));
    sizes[i] = static_cast<uint16_t>(greater(here, back) - lesser(here, back)) & both_valid;
    passed[i] = sizes[i] > threshold;
  }
}

uint32_t total(const uint16_t* values, int length) {
  uint32_t sum = 0;
  for (int i = 0; i < length; ++i) sum += values[i];
  return sum;
}

void edges(ToneRow above, ToneRow row, ToneRow below, float scale, int32_t* __restrict sizes,
           int length) {
  for (int i = 0; i < length; ++i) {
    const auto step = [&](ToneRow other, int at) {
      return (other.tones[at] - row.tones[i]) & -other.valid[at];
    };
    const auto across = static_cast<float>(step(row, i + 1) - step(row, i - 1));
    const auto down = static_cast<float>(step(below, i) - step(above, i));
    sizes[i] = static_cast<int32_t>(square_root(across * across + down * down) * scale);
  }
}

uint32_t byte_differences(const uint8_t* tones, uint8_t threshold, uint8_t* __restrict passed,
                          int length) {
  for (int i = 0; i < length; ++i) {
    const uint8_t here = tones[i], back = tones[i - 2];
    passed[i] = static_cast<uint8_t>(greater(here, back) - lesser(here, back)) > threshold;
  }
  int sum = 0;
  for (int i = 0; i < length; ++i) sum += magnitude(tones[i] - tones[i - 2]);
  return sum;
}

void slide_bytes(const uint8_t* entering, const uint8_t* leaving, uint32_t* __restrict sum,
                 uint32_t* __restrict squares, int length) {
  for_each_vector<Vector::sum_lanes>(length, [&](auto vector, int i) {
    using Sums = typename decltype(vector)::Sums;
    const Sums added = vector.load_sums(entering + i), removed = vector.load_sums(leaving + i);
    const Sums change = added - removed;
    write_unaligned(sum + i, read_unaligned<Sums>(sum + i) + change);
    write_unaligned(squares + i, read_unaligned<Sums>(squares + i) +
                                     vector.short_product(change, added + removed));
  });
}

void gate_full(const uint32_t* sum, const uint32_t* squares, uint32_t count, double threshold,
               uint8_t* __restrict passed, int length) {
  // A variance is at most a quarter of 255 squared, so the spread fits 31 bits.
  const auto limit = static_cast<int32_t>(lesser(threshold * (count * count), 0x1p31 - 1));
  for (int i = 0; i < length; ++i) {
    passed[i] = static_cast<int32_t>(count * squares[i] - sum[i] * sum[i]) > limit;
  }
}

template <class Sum>
void slide_columns(ToneRow entering, ToneRow leaving, Sum* __restrict count, Sum* __restrict sum,
                   Sum* __restrict squares, int length) {
  for (int i = 0; i < length; ++i) {
    const uint32_t added = entering.tones[i], removed = leaving.tones[i];
    count[i] += Sum{entering.valid[i]} - leaving.valid[i];
    sum[i] += Sum{added} - removed;
    if constexpr (sizeof(Sum) == 4) {
      squares[i] += Sum{uint16_t(added * added)} - uint16_t(removed * removed);
    } else {
      squares[i] += Sum{added * added} - Sum{removed * removed};
    }
  }
}

template <class Sum>
void slide(ToneRow entering, ToneRow leaving, Moments<Sum> columns, int length) {
  slide_columns(entering, leaving, columns.count, columns.sum, columns.squares, length);
}

template <class Sum>
void box(const Sum* __restrict columns, Sum* __restrict boxes, int length, int window) {
  // For the smallest windows, plain sums beat a running one.
  const auto directly = [&](int width) {
    for (int i = 0; i < length; ++i) {
      Sum sum = 0;
      for (int k = 0; k < width; ++k) sum += columns[i + k];
      boxes[i] = sum;
    }
  };
  if (window == 3) return directly(3);
  if (window == 5) return directly(5);
  Sum start = 0;
  for (int i = 0; i < window - 1; ++i) start += columns[i];
  const Sum *const entering = columns + window - 1, *const leaving = columns - 1;
  const auto changes = [&](auto zero, int i) {
    using Sums = decltype(zero);
    return read_unaligned<Sums>(entering + i) - read_unaligned<Sums>(leaving + i);
  };
  running_sums(start, changes, boxes, length);
}

// Exact. Signed conversion is the one that vectorises; wide sums go through the mantissa of 2^52.
double real(uint32_t sum) { return static_cast<int32_t>(sum); }
double real(uint64_t sum) {
  const uint64_t bits = sum | uint64_t{0x433} << 52;
  return read_unaligned<double>(&bits) - 0x1p52;
}

// The variance times the square of the count.
template <class Sum>
double spread(Moments<Sum> boxes, int i) {
  return real(boxes.count[i]) * real(boxes.squares[i]) - real(boxes.sum[i]) * real(boxes.sum[i]);
}

template <class Sum>
void gate(Moments<Sum> boxes, double threshold, uint8_t* __restrict passed, int length) {
  for (int i = 0; i < length; ++i) {
    const double count = real(boxes.count[i]);
    // The sign alone survives, and float packs into bytes more cheaply than double.
    passed[i] = static_cast<float>(spread(boxes, i) - threshold * (count * count)) > 0;
  }
}

template <class Sum>
void scaled(Moments<Sum> boxes, double scale, double most, int32_t* __restrict variances,
            int length) {
  for (int i = 0; i < length; ++i) {
    const double count = greater(real(boxes.count[i]), 1.0);
    const double raised = lesser(spread(boxes, i) * scale / (count * count), most) + 0.5;
    variances[i] = static_cast<int32_t>(raised);
  }
}

template <class Sum>
constexpr VarianceKernels<Sum> variance{slide<Sum>, box<Sum>, gate<Sum>, scaled<Sum>};

}  // namespace

TW_DEFINE_KERNELS(WeightKernels, weight_kernels){widen,     differences,        total,
                                                 edges,     byte_differences,   slide_bytes,
                                                 gate_full, variance<uint32_t>, variance<uint64_t>};

}  // namespace tonewright::core::TW_TARGET
