// Writes runs of results to an output of any layout, and carries invalid pixels over.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "image/reader.hpp"

namespace tonewright {

struct Destination {
  View pixels;  // shaped like the source; may be the source itself
  double low = 0, high = 255;
  // The input values that correspond to `low` and `high`. When the type changes, pixels that are
  // left alone go over on this straight line.
  double in_low = 0, in_high = 255;
  // The source's nodata in this type, and what a valid pixel gets in its place.
  std::optional<double> nodata;
  double substitute = 0;

  double scale() const { return (high - low) / (in_high - in_low); }
};

// Byte for byte between runs of one type, since no lane holds every value exactly. Skips the
// samples where `skipped`, if given, is not 0.
inline void copy_samples(const Samples& from, const Samples& to, const uint8_t* skipped,
                         int length) {
  const int size = size_of(from.type);
  const int flip = from.swapped == to.swapped ? 0 : size - 1;
  for (int i = 0; i < length; ++i) {
    if (skipped && skipped[i]) continue;
    for (int b = 0; b < size; ++b)
      to.data[i * to.stride + b] = from.data[i * from.stride + (b ^ flip)];
  }
}

template <class Tone>
class Writer {
 public:
  Writer(const Source& source, const Destination& destination)
      : source_(source), destination_(destination) {}

  // Where to put a plane's results before calling write: if possible, the output itself.
  Tone* buffer(int plane, const Run<Tone>& run, int64_t z, int64_t y, int64_t x) {
    if constexpr (is_byte<Tone>) {
      if (writes_through(run)) return bytes_at(z, y, x, source_.channel);
    }
    return results_[plane];
  }

  // Rounds, saturates and stores the buffers.
  void write(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
    if constexpr (is_byte<Tone>) {
      if (!writes_through(run)) write_bytes(run, z, y, x, length);
    } else {
      for (int p = 0; p < source_.plane_count(); ++p) write_reals(run, p, z, y, x, length);
    }
  }

 private:
  bool writes_through(const Run<Tone>& run) const {
    return !source_.is_luma() && !run.valid && !destination_.nodata &&
           destination_.pixels.strides[2] == 1;
  }

  uint8_t* bytes_at(int64_t z, int64_t y, int64_t x, int64_t channel) const {
    return reinterpret_cast<uint8_t*>(destination_.pixels.at(z, y, x, channel));
  }

  void write_bytes(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
    const View& out = destination_.pixels;
    for (int p = 0; p < source_.plane_count(); ++p) {
      uint8_t* __restrict const results = results_[p];
      if (destination_.nodata) {
        const auto nodata = static_cast<uint8_t>(*destination_.nodata);
        const auto substitute = static_cast<uint8_t>(destination_.substitute);
        for (int i = 0; i < length; ++i)
          results[i] = results[i] == nodata ? substitute : results[i];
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

  void write_reals(const Run<Tone>& run, int plane, int64_t z, int64_t y, int64_t x, int length) {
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
      results[i] =
          Tone(destination_.low + (before[i] - destination_.in_low) * destination_.scale());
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

  const Source& source_;
  const Destination& destination_;
  alignas(64) Tone results_[3][run_length<Tone>];
};

}  // namespace tonewright
