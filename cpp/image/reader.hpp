// Reads runs of a Source as contiguous tones, whatever its layout.
//
// Pixels travel in one of three lanes, the type `Tone`: uint8_t for 8-bit images, float for types
// that it holds exactly, and double for the rest.
#pragma once

#include <cmath>
#include <cstring>
#include <type_traits>

#include "image/source.hpp"
#include "kernels/byte_kernels.hpp"
#include "kernels/colour_kernels.hpp"
#include "kernels/real_kernels.hpp"
#include "runtime/platform.hpp"

namespace tonewright {

template <class Tone>
inline constexpr bool is_byte = std::is_same_v<Tone, uint8_t>;

// Short enough for all of a run's buffers to stay in the first-level cache.
template <class Tone>
inline constexpr int run_length = is_byte<Tone> ? 2048 : 512;

// Calls work(Tone{}) with the narrowest lane allowed.
template <class Work>
void in_lane(bool bytes_suffice, bool floats_suffice, Work&& work) {
  if (bytes_suffice) return work(uint8_t{});
  if (floats_suffice) return work(float{});
  work(double{});
}

template <class Tone>
struct Run {
  const Tone* tones;
  const Tone* planes[3];  // red, green and blue; or just the tones
  const uint8_t* valid;   // 0 or 1 for each pixel, or null if all are valid
  bool finite;            // whether the run is free of NaN and infinities
};

// Infinities take no part in statistics, but they are mapped.
enum class Infinities { invalid, valid };

template <class Tone>
class Reader {
 public:
  Reader(const Source& source, Infinities infinities) : source_(source), infinities_(infinities) {}

  // At most run_length<Tone> pixels, good until the next call.
  Run<Tone> read(int64_t z, int64_t y, int64_t x, int length) {
    Run<Tone> run = read_planes(z, y, x, length);
    if (source_.is_luma()) {
      if constexpr (is_byte<Tone>) {
        colour_kernels().byte_luma(run.planes, luma_, length);
      } else {
        colour_kernels_for<Tone>().luma(run.planes, luma_, length,
                                        !is_floating(source_.pixels.type));
      }
      run.tones = luma_;
    }
    return run;
  }

  // Like read, but without luma.
  Run<Tone> read_planes(int64_t z, int64_t y, int64_t x, int length) {
    Run<Tone> run{nullptr, {}, nullptr, true};
    load(run, z, y, x, length);
    run.tones = run.planes[0];
    if (!source_.all_valid()) find_valid(run, z, y, x, length);
    return run;
  }

 private:
  void load(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
    const View& pixels = source_.pixels;
    // The processor cannot foresee the next row of a tile, and is late even with whole rows.
    if (y + 2 < pixels.shape[1] && pixels.strides[2] > 0 && pixels.strides[2] <= 16) {
      const char* const ahead = pixels.at(z, y + 2, x, source_.channel);
      for (int64_t k = 0; k < length * pixels.strides[2]; k += 64) prefetch(ahead + k);
    }
    if constexpr (is_byte<Tone>) {
      if (source_.is_luma() && pixels.packed_colour()) {
        uint8_t* const channels[3] = {planes_[0], planes_[1], planes_[2]};
        colour_kernels().split(reinterpret_cast<const uint8_t*>(pixels.at(z, y, x)),
                               static_cast<int>(pixels.channels), channels, length);
        for (int p = 0; p < 3; ++p) run.planes[p] = planes_[source_.channel_of(p)];
        return;
      }
    }
    for (int p = 0; p < source_.plane_count(); ++p) {
      const Samples samples = pixels.samples(z, y, x, source_.channel_of(p));
      if constexpr (is_byte<Tone>) {
        run.planes[p] = contiguous_bytes(samples, planes_[p], length);
      } else {
        kernels_for<Tone>().load(samples, planes_[p], length);
        run.planes[p] = planes_[p];
      }
    }
  }

  static const uint8_t* contiguous_bytes(const Samples& samples, uint8_t* buffer, int length) {
    const auto* const bytes = reinterpret_cast<const uint8_t*>(samples.data);
    if (samples.stride == 1) return bytes;
    byte_kernels().gather(bytes, samples.stride, buffer, length);
    return buffer;
  }

  // A colour pixel is valid only if all three of its samples are.
  void find_valid(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
    const int planes = source_.plane_count();
    if constexpr (!is_byte<Tone>) {
      for (int p = 0; p < planes && is_floating(source_.pixels.type); ++p) {
        run.finite = run.finite && kernels_for<Tone>().all_finite(run.planes[p], length);
      }
    }
    if (run.finite && !source_.mask && !source_.hidden && !source_.nodata) return;

    uint8_t* __restrict const valid = valid_;
    std::memset(valid, 1, length);
    const auto keep_flagged = [&](const View& flags, int plane, bool wanted) {
      if (plane > 0 && flags.channel_stride == 0) return;
      const Samples samples = flags.samples(z, y, x, source_.channel_of(plane));
      const uint8_t* const bytes = contiguous_bytes(samples, flags_, length);
      for (int i = 0; i < length; ++i) valid[i] &= (bytes[i] != 0) == wanted;
    };
    for (int p = 0; p < planes; ++p) {
      const Tone* const samples = run.planes[p];
      if (source_.mask) keep_flagged(*source_.mask, p, true);
      if (source_.hidden) keep_flagged(*source_.hidden, p, false);
      if (source_.nodata) {
        const auto nodata = static_cast<Tone>(*source_.nodata);
        for (int i = 0; i < length; ++i) valid[i] &= samples[i] != nodata;
      }
      for (int i = 0; i < length && !run.finite; ++i) {
        valid[i] &=
            infinities_ == Infinities::valid ? !std::isnan(samples[i]) : std::isfinite(samples[i]);
      }
    }
    if (std::memchr(valid, 0, length) != nullptr) run.valid = valid;
  }

  const Source& source_;
  Infinities infinities_;
  alignas(64) Tone planes_[3][run_length<Tone>];
  alignas(64) Tone luma_[run_length<Tone>];
  alignas(64) uint8_t valid_[run_length<Tone>];
  alignas(64) uint8_t flags_[run_length<Tone>];
};

}  // namespace tonewright
