#include "image/writer.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

namespace tonewright {

void copy_samples(const Samples& from, const Samples& to, const uint8_t* skipped, int length) {
  const int size = size_of(from.type);
  const int flip = from.swapped == to.swapped ? 0 : size - 1;
  for (int i = 0; i < length; ++i) {
    if (skipped && skipped[i]) continue;
    for (int b = 0; b < size; ++b)
      to.data[i * to.stride + b] = from.data[i * from.stride + (b ^ flip)];
  }
}

template <class Tone>
Tone* Writer<Tone>::buffer(int plane, const Run<Tone>& run, int64_t z, int64_t y, int64_t x) {
  if constexpr (is_byte<Tone>) {
    if (writes_through(run)) return bytes_at(z, y, x, source_.channel);
  }
  return results_[plane];
}

template <class Tone>
void Writer<Tone>::write(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
  if constexpr (is_byte<Tone>) {
    if (!writes_through(run)) write_bytes(run, z, y, x, length);
  } else {
    for (int p = 0; p < source_.plane_count(); ++p) write_reals(run, p, z, y, x, length);
  }
}

template <class Tone>
bool Writer<Tone>::writes_through(const Run<Tone>& run) const {
  return !source_.is_luma() && !run.valid && !destination_.nodata &&
         destination_.pixels.strides[2] == 1;
}

template <class Tone>
uint8_t* Writer<Tone>::bytes_at(int64_t z, int64_t y, int64_t x, int64_t channel) const {
  return reinterpret_cast<uint8_t*>(destination_.pixels.at(z, y, x, channel));
}

template <class Tone>
void Writer<Tone>::write_bytes(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
  const View& out = destination_.pixels;
  for (int p = 0; p < source_.plane_count(); ++p) {
    uint8_t* __restrict const results = results_[p];
    if (destination_.nodata) {
      const auto nodata = static_cast<uint8_t>(*destination_.nodata);
      const auto substitute = static_cast<uint8_t>(destination_.substitute);
      for (int i = 0; i < length; ++i) results[i] = results[i] == nodata ? substitute : results[i];
    }
    const uint8_t* const before = run.planes[p];
    const uint8_t* const valid = run.valid;
    for (int i = 0; valid && i < length; ++i) {
      results[i] = before[i] ^ ((before[i] ^ results[i]) & -valid[i]);
    }
  }
  if (source_.is_luma() && out.packed_colour()) {
    const uint8_t* channels[3];
    for (int p = 0; p < 3; ++p) channels[source_.channel_of(p)] = results_[p];
    return colour_kernels().merge(channels, bytes_at(z, y, x, 0), static_cast<int>(out.channels),
                                  length);
  }
  const int64_t stride = out.strides[2];
  for (int p = 0; p < source_.plane_count(); ++p) {
    uint8_t* const bytes = bytes_at(z, y, x, source_.channel_of(p));
    if (stride == 1) std::memcpy(bytes, results_[p], length);
    for (int i = 0; stride != 1 && i < length; ++i) bytes[i * stride] = results_[p][i];
  }
}

template <class Tone>
void Writer<Tone>::write_reals(const Run<Tone>& run, int plane, int64_t z, int64_t y, int64_t x,
                               int length) {
  const int64_t channel = source_.channel_of(plane);
  const Samples out = destination_.pixels.samples(z, y, x, channel);
  const StoreRule rule{destination_.low, destination_.high, destination_.nodata.has_value(),
                       destination_.nodata.value_or(0), destination_.substitute};
  const auto store = kernels_for<Tone>().store;
  Tone* const results = results_[plane];
  if (!run.valid) return store(results, nullptr, out, length, rule);
  if (out.type == source_.pixels.type) {
    store(results, run.valid, out, length, rule);
    return copy_samples(source_.pixels.samples(z, y, x, channel), out, run.valid, length);
  }

  const Tone* const before = run.planes[plane];
  for (int i = 0; i < length; ++i) {
    if (run.valid[i]) continue;
    results[i] = Tone(destination_.low + (before[i] - destination_.in_low) * destination_.scale());
  }
  store(results, nullptr, out, length, rule);
  // NaN and nodata are exempt from the rule. An integer type has only nodata to stand for NaN.
  const double no_number = is_floating(out.type) ? std::numeric_limits<double>::quiet_NaN()
                                                 : destination_.nodata.value_or(destination_.low);
  double marks[run_length<Tone>];
  uint8_t marked[run_length<Tone>];
  for (int i = 0; i < length; ++i) {
    const bool is_nodata = source_.nodata && before[i] == Tone(*source_.nodata);
    marked[i] = is_nodata || std::isnan(before[i]);
    marks[i] = is_nodata ? rule.nodata : no_number;
  }
  constexpr double infinity = std::numeric_limits<double>::infinity();
  kernels_for<double>().store(marks, marked, out, length, {-infinity, infinity, false, 0, 0});
}

// Not the whole class, whose private members each serve only some lanes.
template uint8_t* Writer<uint8_t>::buffer(int, const Run<uint8_t>&, int64_t, int64_t, int64_t);
template void Writer<uint8_t>::write(const Run<uint8_t>&, int64_t, int64_t, int64_t, int);
template float* Writer<float>::buffer(int, const Run<float>&, int64_t, int64_t, int64_t);
template void Writer<float>::write(const Run<float>&, int64_t, int64_t, int64_t, int);
template double* Writer<double>::buffer(int, const Run<double>&, int64_t, int64_t, int64_t);
template void Writer<double>::write(const Run<double>&, int64_t, int64_t, int64_t, int);

}  // namespace tonewright
