#include "simd/kernels/byte_kernels.hpp"

#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

template <class V>
void lookup_with(const uint8_t* entries, const uint8_t* in, uint8_t* out, int64_t length) {
  const typename V::Table table(entries);
  for (int64_t i = 0; i < length; i += V::table_lanes) table.look_up(in + i, out + i);
}

void lookup(const uint8_t* table, const uint8_t* in, uint8_t* out, int64_t length) {
  const int64_t whole = length & -Vector::table_lanes;
  if (whole > 0) lookup_with<Vector>(table, in, out, whole);
  lookup_with<OneLane>(table, in + whole, out + whole, length - whole);
}

void round_table(const double* __restrict values, uint8_t* __restrict table) {
  // Two loops, because the compiler narrows double to byte badly in one.
  int32_t whole[256];
  for (int level = 0; level < 256; ++level) {
    whole[level] = static_cast<int32_t>(clamp(values[level] + 0.5, 0., 255.));
  }
  for (int level = 0; level < 256; ++level) table[level] = static_cast<uint8_t>(whole[level]);
}

void pack_cell(const uint8_t* const corners[4], ByteCell& __restrict cell) {
  const uint8_t* const tables[4] = {corners[0], corners[1], corners[2], corners[3]};
  for (int level = 0; level < 256; ++level) {
    for (int corner = 0; corner < 4; ++corner) {
      cell.bytes[cell_offset(corner, level)] = tables[corner][level];
    }
  }
}

// Blending keeps 7 fractional bits in 16-bit lanes.
constexpr int fraction_bits = 7;

template <class Words>
Words mix(Words from, Words to, Words weight) {
  return from + scale_q15(Words(to - from), weight);
}

// As many pixels as one fetch from the cell gives.
template <class V>
TW_ALWAYS_INLINE auto blended(const ByteCell& cell, const uint8_t* levels,
                              const int16_t* right_weights, int16_t bottom_weight) {
  using Words = typename V::Words;
  Words corners[V::cell_parts][4], results[V::cell_parts];
  V::fetch_corners(cell.bytes, levels, corners);
  for (int part = 0; part < V::cell_parts; ++part) {
    const auto side = [&](int top) {
      constexpr int16_t one = 1 << fraction_bits;
      return mix<Words>(corners[part][top] * one, corners[part][top + 2] * one,
                        splat<Words>(bottom_weight));
    };
    const auto across = read_unaligned<Words>(right_weights + part * V::word_lanes);
    results[part] = shift_rounding<fraction_bits>(mix(side(0), side(1), across));
  }
  return V::narrow(results);
}

// A cell is seldom more than a few vectors wide, so its end matters: it is not left to one lane.
template <class V>
TW_ALWAYS_INLINE void blend_cell(const ByteCell& __restrict cell, const uint8_t* in, uint8_t* out,
                                 int length, const int16_t* right_weights, int16_t bottom_weight) {
  constexpr int lanes = V::cell_parts * V::word_lanes;
  const auto from = [&](int i) {
    return blended<V>(cell, in + i, right_weights + i, bottom_weight);
  };
  if (length >= lanes) {
    // The last vector overlaps the one before, so it is read before anything is written.
    const auto last = from(length - lanes);
    for (int i = 0; i < length - lanes; i += lanes) write_unaligned(out + i, from(i));
    write_unaligned(out + length - lanes, last);
  } else if constexpr (V::has_masks) {
    uint8_t levels[lanes];
    int16_t weights[lanes];
    V::load_first(length, in, levels);
    V::load_first(length, right_weights, weights);
    V::store_first(length, out, blended<V>(cell, levels, weights, bottom_weight));
  } else if constexpr (lanes > 1) {
    blend_cell<OneLane>(cell, in, out, length, right_weights, bottom_weight);
  }
}

void blend(const ByteCell* cells, const int64_t* ends, int64_t x, const uint8_t* in, uint8_t* out,
           int length, const int16_t* right_weights, int16_t bottom_weight) {
  for (int done = 0; done < length; ++cells, ++ends) {
    const auto end = static_cast<int>(lesser<int64_t>(*ends - x, length));
    blend_cell<Vector>(*cells, in + done, out + done, end - done, right_weights + done,
                       bottom_weight);
    done = end;
  }
}

}  // namespace

TW_DEFINE_KERNELS(ByteKernels, byte_kernels){lookup, round_table, pack_cell, blend};

}  // namespace tonewright::core::TW_TARGET
