#include "kernels/whole_kernels.hpp"

#include "kernels/arithmetic.hpp"

namespace tonewright::TW_TARGET {
namespace {

template <class Whole>
void extend(const Whole* in, const uint8_t* valid, int64_t length, Whole flip, Whole& low,
            Whole& high) {
  Whole least = low, most = high;
  if (valid) {
    for (int64_t i = 0; i < length; ++i) {
      const Whole sample = in[i] ^ flip, left_out = valid[i] - 1;
      least = lesser<Whole>(least, sample | left_out);
      most = greater<Whole>(most, sample & ~left_out);
    }
  } else {
#pragma GCC unroll 4
    for (int64_t i = 0; i < length; ++i) {
      least = lesser<Whole>(least, in[i] ^ flip);
      most = greater<Whole>(most, in[i] ^ flip);
    }
  }
  low = least;
  high = most;
}

template <class Whole>
void keep_data(const Whole* in, Whole nodata, const uint8_t* earlier, uint8_t* valid, int length) {
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) valid[i] = earlier[i] & static_cast<uint8_t>(in[i] != nodata);
}

template <class Whole>
void replace(Whole* samples, Whole from, Whole to, int length) {
  for (int i = 0; i < length; ++i) samples[i] = samples[i] == from ? to : samples[i];
}

template <class Whole>
Whole offset_at(const char* in, int64_t i, Offsets offsets) {
  const Whole sample = read_unaligned<Whole>(in + i * sizeof(Whole)) ^ Whole(offsets.flip);
  const auto first = Whole(offsets.first);
  return lesser<Whole>(greater(sample, first) - first, offsets.most);
}

template <class Whole>
void count(const char* in, const uint8_t* valid, Offsets offsets, int length, uint32_t* table,
           int64_t stride) {
  constexpr int batch = 512;
  Whole found[batch];
  for (int done = 0; done < length; done += batch) {
    const int part = lesser(batch, length - done);
    for (int i = 0; i < part; ++i) found[i] = offset_at<Whole>(in, done + i, offsets);
    if (valid) {
      for (int i = 0; i < part; ++i) table[found[i]] += valid[done + i];
      continue;
    }
    int i = 0;
#pragma GCC unroll 4
    for (; i + 2 <= part; i += 2) {
      ++table[found[i]];
      ++(table + stride)[found[i + 1]];
    }
    if (i < part) ++table[found[i]];
  }
}

uint16_t high_half(uint16_t a, uint16_t b) { return uint32_t{a} * b >> 16; }
uint16_t low_half(uint16_t a, uint16_t b) { return static_cast<uint16_t>(uint32_t{a} * b); }

// All in 16 bits, of which a vector holds the most.
template <class Whole, class Result>
void follow_line_to(const char* in, WholeLine line, char* out, int64_t length) {
  // Counting down from `most` is complementing, and adding most + 1.
  const Whole mirror = line.falls ? Whole(~0) : 0, back = line.falls ? line.offsets.most + 1 : 0;
  const auto each = [&](auto rise) {
    TW_INDEPENDENT_ITERATIONS
#pragma GCC unroll 2
    for (int64_t i = 0; i < length; ++i) {
      const Whole offset = (offset_at<Whole>(in, i, line.offsets) ^ mirror) + back;
      write_unaligned(out + i * sizeof(Result), Result(Result(rise(offset)) + Result(line.base)));
    }
  };
  if (line.steps == uint64_t{1} << 32) return each([](Whole offset) { return offset; });
  const auto units = uint16_t(line.steps >> 32), coarse = uint16_t(line.steps >> 16),
             fine = uint16_t(line.steps);
  each([=](uint16_t offset) {
    const uint16_t a = low_half(offset, coarse), b = high_half(offset, fine);
    // The top two bits of the 17 that a + b has: whole halves.
    const uint16_t halves = uint16_t((a & b) + (uint16_t(a ^ b) >> 1)) >> 14;
    return uint16_t(low_half(offset, units) + high_half(offset, coarse) +
                    (uint16_t(halves + 1) >> 1));
  });
}

template <class Whole>
void follow_line(const char* in, const WholeLine& line, char* out, int size, int64_t length) {
  (size == 1 ? follow_line_to<Whole, uint8_t> : follow_line_to<Whole, uint16_t>)(in, line, out,
                                                                                 length);
}

// Offsets are found as vectors, a batch at a time, and entries are fetched one by one.
template <class Whole, class Entry>
void look_up_entries(const char* in, Offsets offsets, const char* table, char* out,
                     int64_t length) {
  constexpr int batch = 256;
  Whole found[batch];
  for (int64_t done = 0; done < length; done += batch) {
    const auto part = static_cast<int>(lesser<int64_t>(batch, length - done));
    for (int i = 0; i < part; ++i) found[i] = offset_at<Whole>(in, done + i, offsets);
    char* const results = out + done * sizeof(Entry);
#pragma GCC unroll 8
    for (int i = 0; i < part; ++i) {
      write_unaligned(results + i * sizeof(Entry),
                      read_unaligned<Entry>(table + found[i] * sizeof(Entry)));
    }
  }
}

template <class Whole>
void look_up(const char* in, Offsets offsets, const char* table, char* out, int size,
             int64_t length) {
  if (size == 1) return look_up_entries<Whole, uint8_t>(in, offsets, table, out, length);
  if (size == 2) return look_up_entries<Whole, uint16_t>(in, offsets, table, out, length);
  if (size == 4) return look_up_entries<Whole, uint32_t>(in, offsets, table, out, length);
  look_up_entries<Whole, uint64_t>(in, offsets, table, out, length);
}

template <class Whole>
constexpr WholeLaneKernels<Whole> lane{extend<Whole>, keep_data<Whole>, replace<Whole>, count<Whole>,
                                       follow_line<Whole>, look_up<Whole>};

}  // namespace

TW_DEFINE_KERNELS(WholeKernels, whole_kernels){lane<uint8_t>, lane<uint16_t>};

}  // namespace tonewright::TW_TARGET
