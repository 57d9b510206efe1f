#include "image/reader.hpp"

#include <cmath>
#include <cstring>

#include "runtime/platform.hpp"

namespace tonewright {

template <class Tone>
Run<Tone> Reader<Tone>::read(int64_t z, int64_t y, int64_t x, int length) {
  Run<Tone> run = read_planes(z, y, x, length);
  if (source_.is_luma()) {
    if constexpr (is_byte<Tone>) {
      colour_kernels().byte_luma(run.planes, luma_, length);
    } else {
      colour_kernels_for<Tone>().luma(run.planes, luma_, length, !is_floating(source_.pixels.type));
    }
    run.tones = luma_;
  }
  return run;
}

template <class Tone>
Run<Tone> Reader<Tone>::read_planes(int64_t z, int64_t y, int64_t x, int length) {
  Run<Tone> run{nullptr, {}, nullptr, true};
  load(run, z, y, x, length);
  run.tones = run.planes[0];
  if (!source_.all_valid()) find_valid(run, z, y, x, length);
  return run;
}

template <class Tone>
void Reader<Tone>::load(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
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

template <class Tone>
const uint8_t* Reader<Tone>::contiguous_bytes(const Samples& samples, uint8_t* buffer, int length) {
  const auto* const bytes = reinterpret_cast<const uint8_t*>(samples.data);
  if (samples.stride == 1) return bytes;
  byte_kernels().gather(bytes, samples.stride, buffer, length);
  return buffer;
}

template <class Tone>
void Reader<Tone>::find_valid(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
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

template class Reader<uint8_t>;
template class Reader<float>;
template class Reader<double>;

}  // namespace tonewright
