#include "kernels/real_kernels.hpp"

#include "kernels/conversion.hpp"
#include "vector/vector.hpp"

namespace tonewright::TW_TARGET {
namespace {

template <class Real>
bool all_finite(const Real* tones, int length) {
  Flag<Real> others = 0;
#pragma GCC unroll 4
  for (int i = 0; i < length; ++i) others |= flag<Real>(!is_finite(tones[i]));
  return others == 0;
}

template <class Real>
bool all_within(const Real* tones, int length, Real low, Real high) {
  Flag<Real> all = -1;
#pragma GCC unroll 4
  for (int i = 0; i < length; ++i)
    all &= flag<Real>(tones[i] >= low) & flag<Real>(tones[i] <= high);
  return all != 0;
}

template <class Real>
bool keep_data(const Real* tones, Real nodata, Real largest, const uint8_t* earlier, uint8_t* valid,
               int length) {
  Flag<Real> infinities = 0;
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    infinities |= flag<Real>(magnitude(tones[i]) == Real(infinite));
    const Flag<Real> is_data =
        flag<Real>(tones[i] != nodata) & flag<Real>(magnitude(tones[i]) <= largest);
    valid[i] = earlier[i] & static_cast<uint8_t>(is_data);
  }
  return infinities != 0;
}

template <class Real>
void blank_out(const Real* __restrict tones, const uint8_t* __restrict valid, Real* __restrict out,
               int length) {
  for (int i = 0; i < length; ++i) {
    const Real tone = tones[i];
    out[i] = valid[i] == 0 ? Real(not_a_number) : tone;
  }
}

template <class Real>
void saturate(const Real* __restrict tones, Real* __restrict out, int length, Real low, Real high) {
  for (int i = 0; i < length; ++i) out[i] = clamp(tones[i], low, high);
}

template <class Real>
void round_half_up(Real* values, int length) {
  for (int i = 0; i < length; ++i) values[i] = round_down(values[i] + Real(0.5));
}

// Calls step(tones, i) for a vector of tones at a time, and widens low..high to include them. The
// compiler may not reorder a floating-point reduction, so this one is split by hand.
template <class Real, class Step>
[[gnu::always_inline]] inline void extend_while(const Real* tones, int length, Real& low,
                                                Real& high, Step step) {
  using Reals = RealsOf<Real>;
  constexpr int lanes = real_lanes<Real>, together = 4;
  Reals lows[together], highs[together];
  for (int k = 0; k < together; ++k) lows[k] = splat<Reals>(low), highs[k] = splat<Reals>(high);
  int64_t i = 0;
  for (; i + together * lanes <= length; i += together * lanes) {
#pragma GCC unroll 4
    for (int k = 0; k < together; ++k) {
      const auto group = read_unaligned<Reals>(tones + i + k * lanes);
      lows[k] = lesser(group, lows[k]);
      highs[k] = greater(group, highs[k]);
      step(group, i + k * lanes);
    }
  }
  Real least[lanes], most[lanes];
  write_unaligned(least, lesser(lesser(lows[0], lows[1]), lesser(lows[2], lows[3])));
  write_unaligned(most, greater(greater(highs[0], highs[1]), greater(highs[2], highs[3])));
  for (int half = lanes / 2; half > 0; half /= 2) {
    for (int k = 0; k < half; ++k) {
      least[k] = lesser(least[k], least[k + half]);
      most[k] = greater(most[k], most[k + half]);
    }
  }
  for (; i < length; ++i) {
    least[0] = lesser(tones[i], least[0]);
    most[0] = greater(tones[i], most[0]);
    step(tones[i], i);
  }
  low = least[0];
  high = most[0];
}

template <class Real>
void extend(const Real* tones, int length, Real& low, Real& high) {
  extend_while(tones, length, low, high, [](auto /*group*/, int64_t /*i*/) {});
}

template <class Real>
void bin(const Real* __restrict tones, int32_t* __restrict levels, int length,
         EvenLevels<Real> even, Real slack) {
  for (int i = 0; i < length; ++i) {
    const Real position = clamp((tones[i] - even.low) * even.scale - slack, Real(0), even.top);
    if constexpr (Vector::rounds_reals) {
      levels[i] = static_cast<int32_t>(round_up(position));
    } else {
      const auto below = static_cast<int32_t>(position);
      levels[i] = below + static_cast<int32_t>(static_cast<Real>(below) < position);
    }
  }
}

template <class Real>
void tally(const Real* tones, const int32_t* levels, int length, Tally<KeyOf<Real>>* tallies) {
  using Key = KeyOf<Real>;
  using Adder = std::conditional_t<sizeof(Real) == sizeof(float), Vector, OneLane>;
  constexpr int batch = 512, sign = 8 * sizeof(Key) - 1;
  Key ends[batch][2];
  for (; length > 0; tones += batch, levels += batch, length -= batch) {
    const int part = lesser(batch, length);
    for (int i = 0; i < part; ++i) {
      const auto bits = read_unaligned<Flag<Real>>(tones + i);
      ends[i][0] = Key(bits) ^ (Key(bits >> sign) | Key{1} << sign);
      ends[i][1] = ~ends[i][0];
    }
    // Neighbours are often in one bin, and would wait for each other. So distant pixels take turns.
    constexpr int turns = 4;
    const int64_t apart = part / turns;
#pragma GCC unroll 2
    for (int64_t i = 0; i < apart; ++i) {
      for (int k = 0; k < turns; ++k)
        Adder::add_to(tallies[uint32_t(levels[i + k * apart])], ends[i + k * apart]);
    }
    for (int64_t i = turns * apart; i < part; ++i) Adder::add_to(tallies[levels[i]], ends[i]);
  }
}

template <class Real>
void locate(const Real* __restrict tones, int32_t* __restrict levels, Real* __restrict fractions,
            int length, EvenLevels<Real> even, Real high) {
  for (int i = 0; i < length; ++i) {
    const Real scaled = clamp((tones[i] - even.low) * even.scale, Real(0), even.top);
    // Rounding must not keep the top of the range short of the last level.
    const Real position = tones[i] >= high ? even.top : scaled;
    levels[i] = static_cast<int32_t>(position);
    fractions[i] = position - static_cast<Real>(levels[i]);
  }
}

int32_t cell_of(double tone, const Guide& guide) {
  return static_cast<int32_t>((clamp(tone, guide.low, guide.high) - guide.low) * guide.scale);
}

// How many knots are below each tone, or at it too. The steps are separate loops, nearly free of
// branches, so that the loads of many pixels are under way at once.
template <bool or_at, class Real>
void count_knots(const Real* __restrict tones, int32_t* __restrict found, int length, Knots knots) {
  const auto passes = [&](int64_t i, int32_t k) {
    return static_cast<int32_t>(or_at ? knots.at[k] <= tones[i] : knots.at[k] < tones[i]);
  };
  for (int i = 0; i < length; ++i) found[i] = cell_of(tones[i], knots.guide);
  constexpr int batch = 256;
  for (int done = 0; done < length; done += batch) {
    int32_t unsettled[batch], firsts[batch];
    int64_t count = 0;
    for (int64_t i = done, end = lesser(done + batch, length); i < end; ++i) {
      const int32_t* const cell = knots.guide.firsts + found[i];
      const int32_t first = cell[0], size = cell[1] - first;
      found[i] = first + passes(i, first);
      unsettled[count] = static_cast<int32_t>(i);
      firsts[count] = first;
      count += int{size > 1};
    }
    for (int64_t k = 0; k < count; ++k) {
      const int64_t i = unsettled[k];
      const Guide& closer = *knots.closer[firsts[k]];
      const int32_t* const cell = closer.firsts + cell_of(tones[i], closer);
      int32_t first = cell[0];
      for (int32_t left = cell[1] - first; rarely(left > 2); left -= left / 2) {
        first += left / 2 * passes(i, first + left / 2 - 1);
      }
      found[i] = first + passes(i, first) + passes(i, lesser(first + 1, knots.last + 1));
    }
  }
}

template <class Real>
void bin_at_knots(const Real* tones, int32_t* levels, int length, Knots knots) {
  count_knots<false>(tones, levels, length, knots);
  for (int i = 0; i < length; ++i) levels[i] = lesser(levels[i], knots.last);
}

template <class Real>
void locate_at_knots(const Real* __restrict tones, int32_t* __restrict levels,
                     Real* __restrict fractions, int length, Knots knots) {
  count_knots<true>(tones, levels, length, knots);
  for (int i = 0; i < length; ++i) levels[i] = clamp(levels[i] - 1, 0, knots.last);
  for (int i = 0; i < length; ++i) {
    const double below = knots.at[levels[i]], above = knots.at[levels[i] + 1];
    const double tone = clamp<double>(tones[i], knots.at[0], knots.at[knots.last]);
    fractions[i] = static_cast<Real>((tone - below) / (above - below));
  }
}

template <class Value>
Value mix(Value from, Value to, Value weight) {
  return from + weight * (to - from);
}

// The top bits of a float are a logarithm, straight within each octave.
template <class Real>
void add_magnitudes(const Real* __restrict tones, int32_t* __restrict cells, int length,
                    Magnitudes magnitudes) {
  constexpr int shift = 23 - Magnitudes::bits_per_octave;
  constexpr int32_t least = (127 - Magnitudes::octaves) << 23;
  const auto low = Real(magnitudes.low), scale = Real(magnitudes.scale);
  for (int i = 0; i < length; ++i) {
    const auto share =
        static_cast<float>(clamp((tones[i] - low) * scale, Real(0), Real(Magnitudes::top)));
    cells[i] +=
        (greater(read_unaligned<int32_t>(&share), least) - least + (1 << shift) - 1) >> shift;
  }
}

// Quads as a vector for each of their four members.
template <class V, int stride, class Real, class Reals>
void load_members(const Real* table, const int32_t* levels, Reals members[4]) {
  for (int k = 0; k < 4; ++k) members[k] = V::load_quads(table, levels, k, stride);
  V::sort_rows(members);
  V::sort_sides(members);
  V::sort_sides(members + 2);
}

template <class Real>
constexpr int quad_lanes = sizeof(Real) == sizeof(float) ? Vector::quad_lanes : 1;

template <class Real>
void interpolate(const Real* values, const int32_t* levels, const Real* fractions, Real* out,
                 int length) {
  for_each_vector_overlapping<quad_lanes<Real>>(length, [&](auto vector, int64_t i) {
    using V = decltype(vector);
    using Reals = decltype(V::load_quads(values, levels, 0));
    Reals ahead[4];
    load_members<V, 1>(values, levels + i, ahead);
    write_unaligned(out + i, mix(ahead[0], ahead[1], read_unaligned<Reals>(fractions + i)));
  });
}

template <class Real>
int follow_segments(const Segment<Real>* segments, const int32_t* indexes, const Real* tones,
                    Real* out, int length, Real low, Real high, int32_t* missed) {
  const auto* const table = reinterpret_cast<const Real*>(segments);
  const auto off_segment = [&](auto vector, int i) {
    using V = decltype(vector);
    using Reals = decltype(V::load_quads(table, indexes, 0));
    Reals members[4];
    load_members<V, 4>(table, indexes + i, members);
    const Reals tone =
        clamp(read_unaligned<Reals>(tones + i), splat<Reals>(low), splat<Reals>(high));
    const Reals along = (tone - members[0]) / (members[1] - members[0]);
    write_unaligned(out + i, members[2] + along * members[3]);
    return uint64_t{V::lanes_outside(tone, members[0], members[1])};
  };
  using Widest = std::conditional_t<quad_lanes<Real> == 1, OneLane, Vector>;
  int count = 0;
  // Misses are collected as bits, since a branch for each vector would often be mispredicted.
  for (int first = 0; first < length; first += 64) {
    const int part = lesser(64, length - first);
    uint64_t off = 0;
    int i = 0;
    for (; i + quad_lanes<Real> <= part; i += quad_lanes<Real>)
      off |= off_segment(Widest{}, first + i) << i;
    for (; i < part; ++i) off |= off_segment(OneLane{}, first + i) << i;
    for (; off != 0; off &= off - 1) missed[count++] = first + trailing_zeros(off);
  }
  return count;
}

template <class Real>
void follow_line(const Real* tones, Real* out, int length, Line<Real> line, Real& low, Real& high) {
  extend_while(tones, length, low, high, [=](auto group, int64_t i) {
    using Reals = decltype(group);
    // With the bounds first, NaN passes through.
    const Reals value = line.from + (group - line.start) * line.slope;
    write_unaligned(out + i,
                    lesser(splat<Reals>(line.most), greater(splat<Reals>(line.least), value)));
  });
}

template <class Real>
void blend(const Real* cell, const int32_t* levels, const Real* fractions, Real* out, int length,
           const Real* right_weights, Real bottom_weight) {
  for_each_vector_overlapping<quad_lanes<Real>>(length, [&](auto vector, int64_t i) {
    using V = decltype(vector);
    using Reals = decltype(V::load_quads(cell, levels, 0));
    const auto along = read_unaligned<Reals>(fractions + i);
    Reals corners[4];
    for (int k = 0; k < 4; ++k) {
      corners[k] = mix(V::load_quads(cell, levels + i, k), V::load_quads(cell + 4, levels + i, k),
                       V::spread(along, k));
    }
    V::sort_rows(corners);
    const auto down = splat<Reals>(bottom_weight);
    Reals sides[2] = {mix(corners[0], corners[2], down), mix(corners[1], corners[3], down)};
    V::sort_sides(sides);
    write_unaligned(out + i, mix(sides[0], sides[1], read_unaligned<Reals>(right_weights + i)));
  });
}

template <class Real>
constexpr LaneKernels<Real> lane{load<Real>,         store<Real>,           all_finite<Real>,
                                 all_within<Real>,   keep_data<Real>,       blank_out<Real>,
                                 saturate<Real>,     round_half_up<Real>,   extend<Real>,
                                 bin<Real>,          tally<Real>,           locate<Real>,
                                 bin_at_knots<Real>, locate_at_knots<Real>, add_magnitudes<Real>,
                                 interpolate<Real>,  follow_segments<Real>, follow_line<Real>,
                                 blend<Real>};

}  // namespace

TW_DEFINE_KERNELS(RealKernels, real_kernels){lane<float>, lane<double>};

}  // namespace tonewright::TW_TARGET
