#include "compat/sample_kernels.hpp"

#include "simd/kernels/count_kernels.hpp"
#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

template <class Visit>
void with_real_type(PixelType type, Visit visit) {
  type == PixelType::float32 ? visit(float{}) : visit(double{});
}

template <class Visit>
void with_classic_type(PixelType type, Visit visit) {
  // clang-format off
  switch (type) {
    case PixelType::uint8: return visit(uint8_t{});
    case PixelType::int8: return visit(int8_t{});
    case PixelType::uint16: return visit(uint16_t{});
    case PixelType::int16: return visit(int16_t{});
    case PixelType::int32: return visit(int32_t{});
    default: return with_real_type(type, visit);
  }
  // clang-format on
}

template <class T>
constexpr T highest_of() {
  if constexpr (std::is_floating_point_v<T>) {
    return static_cast<T>(infinite);
  } else {
    return static_cast<T>(std::make_unsigned_t<T>(-1) >> int{std::is_signed_v<T>});
  }
}
template <class T>
constexpr T lowest_of() {
  return static_cast<T>(std::is_signed_v<T> ? -highest_of<T>() - 1 : 0);
}

template <bool checks, class T>
void widen_bounds_of(const T* in, int length, SampleBounds& bounds) {
  T low = highest_of<T>(), high = lowest_of<T>();
  int i = 0;
  if constexpr (std::is_floating_point_v<T>) {
    // The compiler may not reorder comparisons of floats, so the lanes are spelled out.
    using Reals = RealsOf<T>;
    constexpr int lanes = real_lanes<T>, chains = 4;
    Reals lows[chains], highs[chains], zeros[chains]{};
    for (int k = 0; k < chains; ++k) lows[k] = splat<Reals>(low), highs[k] = splat<Reals>(high);
    for (; i + chains * lanes <= length; i += chains * lanes) {
      TW_UNROLL(4)
      for (int k = 0; k < chains; ++k) {
        const auto samples = read_unaligned<Reals>(in + i + k * lanes);
        lows[k] = lesser(samples, lows[k]);
        highs[k] = greater(samples, highs[k]);
        if constexpr (checks) zeros[k] += samples * T{0};
      }
    }
    T found[3][lanes];
    write_unaligned(found[0], lesser(lesser(lows[0], lows[1]), lesser(lows[2], lows[3])));
    write_unaligned(found[1], greater(greater(highs[0], highs[1]), greater(highs[2], highs[3])));
    write_unaligned(found[2], zeros[0] + zeros[1] + zeros[2] + zeros[3]);
    for (int k = 0; k < lanes; ++k) {
      low = lesser(found[0][k], low);
      high = greater(found[1][k], high);
      bounds.are_finite &= found[2][k] == 0;
    }
    for (int k = i; k < length; ++k) bounds.are_finite &= is_finite(in[k]);
  } else if (bounds.low == high && bounds.high == low) {
    return;  // They span the type already.
  }
  TW_UNROLL(4)
  for (; i < length; ++i) low = lesser(in[i], low), high = greater(in[i], high);
  bounds.low = lesser<double>(low, bounds.low);
  bounds.high = greater<double>(high, bounds.high);
}

void widen_bounds(const char* in, PixelType type, int length, SampleBounds& bounds) {
  with_classic_type(type, [&](auto zero) {
    using T = decltype(zero);
    const auto* const samples = reinterpret_cast<const T*>(in);
    bounds.are_finite ? widen_bounds_of<std::is_floating_point_v<T>>(samples, length, bounds)
                      : widen_bounds_of<false>(samples, length, bounds);
  });
}

template <class Out, class Real>
Out saturated(Real value) {
  if constexpr (std::is_floating_point_v<Out>) {
    return static_cast<Out>(value);
  } else if constexpr (sizeof(Out) == sizeof(Real)) {
    return saturated<Out>(double{lesser(value, 0x1p31F - 128)});  // the last float under 2^31
  } else {
    // With this added, no bits are left for a fraction, so the addition rounds half to even.
    constexpr auto shift = Real(sizeof(Real) == sizeof(float) ? 0x1.8p23 : 0x1.8p52);
    const Real shifted =
        greater<Real>(lesser<Real>(value, highest_of<Out>()), lowest_of<Out>()) + shift;
    return static_cast<Out>(read_unaligned<Flag<Real>>(&shifted));
  }
}

#if defined(TW_TARGET_AVX2) || defined(TW_TARGET_AVX512) || defined(TW_TARGET_AVX512BW)

// The compiler widens and narrows with twice as many instructions.
template <class T>
constexpr bool has_vector_form = !std::is_same_v<T, int8_t> && !std::is_same_v<T, int32_t>;
constexpr int group = 32;
using Eight = Avx2::Floats;

template <class In>
Eight load_eight(const In* in) {
  if constexpr (std::is_same_v<In, float>) {
    return _mm256_loadu_ps(in);
  } else if constexpr (std::is_same_v<In, double>) {
    return _mm256_set_m128(_mm256_cvtpd_ps(_mm256_loadu_pd(in + 4)),
                           _mm256_cvtpd_ps(_mm256_loadu_pd(in)));
  } else if constexpr (sizeof(In) == 1) {
    return _mm256_cvtepi32_ps(__m256i(Avx2::load_sums(in)));
  } else {
    const auto words = read_unaligned<__m128i>(in);
    return _mm256_cvtepi32_ps(std::is_signed_v<In> ? _mm256_cvtepi16_epi32(words)
                                                   : _mm256_cvtepu16_epi32(words));
  }
}

// Stores as `saturated` does the 32 values that eight(0), eight(8) and so on give.
template <class Out, class Source>
TW_ALWAYS_INLINE void store_group(Out* out, Source eight) {
  const Eight values[4] = {eight(0), eight(8), eight(16), eight(24)};
  const auto rounded = [&](int k) {
    return _mm256_cvtps_epi32(_mm256_min_ps(values[k], _mm256_set1_ps(float(highest_of<Out>()))));
  };
  if constexpr (std::is_same_v<Out, float>) {
    for (int k = 0; k < 4; ++k) _mm256_storeu_ps(out + 8 * k, values[k]);
  } else if constexpr (sizeof(Out) == 1) {
    const __m256i bytes = _mm256_packus_epi16(_mm256_packs_epi32(rounded(0), rounded(1)),
                                              _mm256_packs_epi32(rounded(2), rounded(3)));
    write_unaligned(out,
                    _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
  } else {
    for (int k = 0; k < 4; k += 2) {
      const __m256i words = std::is_signed_v<Out> ? _mm256_packs_epi32(rounded(k), rounded(k + 1))
                                                  : _mm256_packus_epi32(rounded(k), rounded(k + 1));
      write_unaligned(out + 8 * k, _mm256_permute4x64_epi64(words, 0xd8));
    }
  }
}

// Each of these does the whole groups of a run, and returns where the rest begins.
template <bool takes_magnitude, class In, class Out>
int scale_groups(const In* in, float factor, float offset, Out* out, int length) {
  int i = 0;
  if constexpr (has_vector_form<In> && has_vector_form<Out> && sizeof(Out) <= sizeof(float)) {
    for (; i + group <= length; i += group) {
      store_group(out + i, [&](int k) -> Eight {
        const __m256 scaled =
            _mm256_fmadd_ps(load_eight(in + i + k), _mm256_set1_ps(factor), _mm256_set1_ps(offset));
        return takes_magnitude ? _mm256_andnot_ps(_mm256_set1_ps(-0.F), scaled) : scaled;
      });
    }
  }
  return i;
}

template <bool takes_magnitude, class In, class Out>
int scale_groups(const In* in, double factor, double offset, Out* out, int length) {
  int i = 0;
  if constexpr (has_vector_form<In> && sizeof(In) <= 2 && std::is_same_v<Out, double>) {
    for (; i + 8 <= length; i += 8) {
      const __m256 samples = load_eight(in + i);
      const __m128 halves[2] = {_mm256_castps256_ps128(samples), _mm256_extractf128_ps(samples, 1)};
      for (int k = 0; k < 2; ++k) {
        _mm256_storeu_pd(out + i + 4 * k,
                         _mm256_fmadd_pd(_mm256_cvtps_pd(halves[k]), _mm256_set1_pd(factor),
                                         _mm256_set1_pd(offset)));
      }
    }
  }
  return i;
}

int blend_groups(const uint8_t* from, const uint8_t* to, float weight, uint8_t* out, int length) {
  int i = 0;
  for (; i + group <= length; i += group) {
    store_group(out + i, [&](int k) -> Eight {
      const Eight start = load_eight(from + i + k);
      return _mm256_floor_ps(start + weight * (load_eight(to + i + k) - start));
    });
  }
  return i;
}

#else

template <bool takes_magnitude, class In, class Real, class Out>
int scale_groups(const In*, Real, Real, Out*, int) {
  return 0;
}
int blend_groups(const uint8_t*, const uint8_t*, float, uint8_t*, int) { return 0; }

#endif

template <class Real, bool takes_magnitude, class In, class Out>
void scale_in(const In* in, const Scaling& how, Out* out, int length) {
  const auto factor = static_cast<Real>(how.factor), offset = static_cast<Real>(how.offset);
  const int done = scale_groups<takes_magnitude>(in, factor, offset, out, length);
  TW_INDEPENDENT_ITERATIONS
  for (int i = done; i < length; ++i) {
    const Real scaled = fused(static_cast<Real>(in[i]), factor, offset);
    out[i] = saturated<Out>(takes_magnitude ? magnitude(scaled) : scaled);
  }
}

void scale(const char* in, PixelType from, const Scaling& how, char* out, PixelType to,
           int length) {
  with_classic_type(from, [&](auto sample) {
    const auto* const samples = reinterpret_cast<const decltype(sample)*>(in);
    if (how.takes_magnitude)
      return scale_in<float, true>(samples, how, reinterpret_cast<uint8_t*>(out), length);
    with_classic_type(to, [&](auto result) {
      auto* const results = reinterpret_cast<decltype(result)*>(out);
      how.is_in_double ? scale_in<double, false>(samples, how, results, length)
                       : scale_in<float, false>(samples, how, results, length);
    });
  });
}

void blend(const uint8_t* from, const uint8_t* to, float weight, uint8_t* out, int length) {
  const int done = blend_groups(from, to, weight, out, length);
  TW_INDEPENDENT_ITERATIONS
  for (int i = done; i < length; ++i) {
    const float blended = float(from[i]) + weight * float(to[i] - from[i]);
    out[i] = static_cast<uint8_t>(static_cast<int32_t>(greater(lesser(blended, 255.F), 0.F)));
  }
}

template <class Real, class In>
void find_bins_in(const In* in, const EvenBins& bins, int32_t* __restrict out, int length) {
  const auto low = float(bins.low), high = float(bins.high);
  const auto factor = Real(bins.factor), offset = Real(bins.offset), last = Real(bins.count - 1);
  const int spare = bins.count;
  for (int i = 0; i < length; ++i) {
    const auto sample = static_cast<float>(in[i]);
    const auto bin = static_cast<int32_t>(clamp<Real>(sample * factor + offset, 0, last));
    out[i] =
        flag<float>(sample >= low) & flag<float>(sample < high) ? bin : spare + i % spare_entries;
  }
}

void find_bins(const char* in, PixelType type, const EvenBins& bins, int32_t* out, int length) {
  const auto find = [&](auto zero) {
    const auto* const samples = reinterpret_cast<const decltype(zero)*>(in);
    bins.is_in_double ? find_bins_in<double>(samples, bins, out, length)
                      : find_bins_in<float>(samples, bins, out, length);
  };
  type == PixelType::uint16 ? find(uint16_t{}) : find(float{});
}

bool quantize(const char* in, PixelType type, double factor, uint8_t* out, int length) {
  bool are_within = true;
  with_real_type(type, [&](auto zero) {
    using Real = decltype(zero);
    const auto* const samples = reinterpret_cast<const Real*>(in);
    uint8_t* const levels = out;
    const auto top = Real(factor);
    Flag<Real> outside = 0;
    TW_INDEPENDENT_ITERATIONS
    for (int i = 0, end = length; i < end; ++i) {
      const Real inside = clamp<Real>(samples[i], 0, 1);
      outside |= flag<Real>(inside != samples[i]);
      levels[i] = static_cast<uint8_t>(static_cast<int32_t>(inside * top));
    }
    are_within = outside == 0;
  });
  return are_within;
}

void stretch(const char* in, PixelType type, double low, double span, char* out, int length) {
  with_real_type(type, [=](auto zero) {
    using Real = decltype(zero);
    const auto* const samples = reinterpret_cast<const Real*>(in);
    auto* const results = reinterpret_cast<Real*>(out);
    const auto first = Real(low), divisor = Real(span);
    for_each_vector<real_lanes<Real>>(length, [=](auto vector, int64_t i) {
      using Reals = RealsOf<Real, decltype(vector)>;
      const Reals stretched = (read_unaligned<Reals>(samples + i) - first) / divisor;
      write_unaligned(results + i, clamp<Reals>(stretched, Reals{}, splat<Reals>(Real{1})));
    });
  });
}

template <bool is_fused, class Real>
void mix_tables_in(const uint8_t* in, const TableMix& mix, Real* __restrict out, int length) {
  constexpr int batch = 256;
  const auto* const across = reinterpret_cast<const Real*>(mix.across);
  const auto down = Real(mix.down);
  const auto between = [](Real from, Real to, Real weight) {
    return is_fused ? fused(weight, to - from, from) : from + (to - from) * weight;
  };
  for (int x = 0; x < length; x += batch) {
    const int count = lesser(batch, length - x);
    uint32_t found[batch];
    TW_UNROLL(4)
    for (int i = 0; i < count; ++i) found[i] = mix.entries[in[x + i]];
    for (int i = 0; i < count; ++i) {
      const auto entry = [&](int k) { return Real(int32_t(found[i] >> 8 * k & 0xff)); };
      const Real weight = across[x + i];
      out[x + i] =
          between(between(entry(0), entry(1), weight), between(entry(2), entry(3), weight), down) /
          255;
    }
  }
}

void mix_tables(const uint8_t* in, const TableMix& mix, char* out, PixelType type, int length) {
  with_real_type(type, [&](auto zero) {
    auto* const results = reinterpret_cast<decltype(zero)*>(out);
    mix.is_fused ? mix_tables_in<true>(in, mix, results, length)
                 : mix_tables_in<false>(in, mix, results, length);
  });
}

}  // namespace

TW_DEFINE_KERNELS(SampleKernels, sample_kernels){widen_bounds, scale,   find_bins, blend,
                                                 quantize,     stretch, mix_tables};

}  // namespace tonewright::core::TW_TARGET
