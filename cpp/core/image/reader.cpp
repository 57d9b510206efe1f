#include "core/image/reader.hpp"

#include <cstring>
#include <utility>

#include "core/image/alpha.hpp"
#include "runtime/platform.hpp"

namespace tonewright::core {
namespace {

// Flags for a run that starts anywhere in a pixel: all of them 1, or all but those of alpha.
struct Patterns {
  alignas(64) uint8_t everything[RunBuffer::capacity]{}, colors[RunBuffer::capacity]{};

  constexpr Patterns() {
    for (int i = 0; i < RunBuffer::capacity; ++i) {
      everything[i] = 1;
      colors[i] = i % 4 == 3 ? 0 : 1;
    }
  }
};
constexpr Patterns patterns;

}  // namespace

template <class Tone>
Reader<Tone>::Reader(const Source& source, Infinities infinities)
    : source_(source),
      infinities_(infinities),
      is_packed_(source.channel < 3 && source.step == 1 && source.pixels.is_packed()),
      reads_flags_(source.mask || source.hidden) {}

template <class Tone>
Run<Tone> Reader<Tone>::read(int64_t z, int64_t y, int64_t x, int length) {
  if (!source_.is_luma()) return read_planes(z, y, x, length);
  if (const std::optional<int> shown = source_.shown_plane) {
    Run<Tone> run = read_planes(z, y, x, length);
    run.tones = run.planes[*shown];
    return run;
  }
  Run<Tone> run = load(z, y, x, length);
  auto* const luma = reinterpret_cast<Tone*>(luma_.bytes);
  run.finite =
      color_kernels_for<Tone>().luma(run.planes, luma, length, source_.luma_weights,
                                     !is_floating(source_.pixels.type) && !source_.is_light);
  run.tones = luma;
  find_valid(run, z, y, x, length);
  return run;
}

template <class Tone>
Run<Tone> Reader<Tone>::read_planes(int64_t z, int64_t y, int64_t x, int length) {
  Run<Tone> run = load(z, y, x, length);
  if constexpr (is_integer<Tone>) {
    find_valid(run, z, y, x, length);
  } else {
    const std::optional<Range>& assumed = source_.assumed;
    run.is_only_assumed = assumed && infinities_ == Infinities::unchecked && !is_marked();
    const bool checks = assumed && !run.is_only_assumed;
    const bool is_within =
        checks &&
        kernels_for<Tone>().all_within(run.tones, length, Tone(assumed->low), Tone(assumed->high));
    run.finite = is_within || are_finite(run, length);
    find_valid(run, z, y, x, length);
    if (checks && !is_within) source_.confirm(extent_of(run.tones, run.valid, length));
  }
  return run;
}

template <class Tone>
bool Reader<Tone>::needs_no_buffer() const {
  const View& pixels = source_.pixels;
  return !is_marked() && source_.step == 1 && is_work_type_of<Tone>(pixels.type) &&
         pixels.has_plain_rows() && (is_integer<Tone> || infinities_ == Infinities::unchecked);
}

template <class Tone>
Samples Reader<Tone>::samples_of(const View& view, int plane, int64_t z, int64_t y,
                                 int64_t x) const {
  Samples samples = view.samples(z, y, x, source_.channel_of(plane));
  samples.stride *= source_.step;
  return samples;
}

template <class Tone>
Run<Tone> Reader<Tone>::load(int64_t z, int64_t y, int64_t x, int length) {
  const View& pixels = source_.pixels;
  Run<Tone> run{};
  if (is_packed_) {
    char* const slots[3] = {stored_[0].bytes, stored_[1].bytes, stored_[2].bytes};
    layout_.of_size(size_of(pixels.type))
        .split(pixels.packed_at(z, y, x), static_cast<int>(pixels.channels), slots, length);
  }
  for (int p = 0; p < source_.plane_count(); ++p) {
    run.stored[p] = is_packed_
                        ? stored_[pixels.slot_of(source_.channel_of(p))].bytes
                        : made_plain(samples_of(pixels, p, z, y, x), stored_[p].bytes, length);
    run.planes[p] = reinterpret_cast<const Tone*>(run.stored[p]);
    if constexpr (!is_integer<Tone>) {
      if (is_work_type_of<Tone>(pixels.type)) continue;
      auto* const plane = reinterpret_cast<Tone*>(planes_[p].bytes);
      kernels_for<Tone>().load(run.stored[p], pixels.type, plane, length);
      run.planes[p] = plane;
    }
  }
  run.tones = run.planes[0];
  run.finite = true;
  return run;
}

template <class Tone>
bool Reader<Tone>::are_finite(const Run<Tone>& run, int length) const {
  if constexpr (!is_integer<Tone>) {
    if (!is_floating(source_.pixels.type) || infinities_ == Infinities::unchecked) return true;
    for (int p = 0; p < source_.plane_count(); ++p) {
      if (!kernels_for<Tone>().all_finite(run.planes[p], length)) return false;
    }
  }
  return true;
}

template <class Tone>
const uint8_t* Reader<Tone>::flags_of(const View& flags, int plane, int64_t z, int64_t y, int64_t x,
                                      int length) {
  const char* found = nullptr;
  if (flags.shape[2] == source_.pixels.shape[2]) {
    found = made_plain(samples_of(flags, plane, z, y, x), flags_[0].bytes, length);
  } else {
    // Each flag is repeated for all the samples of its pixel.
    const int interleaved = source_.interleaved, skipped = static_cast<int>(x % interleaved);
    const int count = (skipped + length + interleaved - 1) / interleaved;
    const char* const own =
        made_plain(flags.samples(z, y, x / interleaved), flags_[0].bytes, count);
    found = flags_[1].bytes;
    if (interleaved == 3) {
      const char* const thrice[3] = {own, own, own};
      layout_.of_size(1).merge(thrice, nullptr, flags_[1].bytes, interleaved, count);
      found += skipped;
    } else if (interleaved == 4) {
      for (int64_t k = 0; k < count; ++k)
        write_unaligned<uint32_t>(flags_[1].bytes + 4 * k, uint8_t(own[k]) * 0x01010101U);
      found += skipped;
    } else {
      for (int k = 0, done = 0; k < count; ++k) {
        const int end = std::min((k + 1) * interleaved - skipped, length);
        std::fill(flags_[1].bytes + std::exchange(done, end), flags_[1].bytes + end, own[k]);
      }
    }
  }
  return reinterpret_cast<const uint8_t*>(found);
}

template <class Tone>
void Reader<Tone>::find_valid(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
  if (run.finite && !is_marked()) return;
  auto* const valid = reinterpret_cast<uint8_t*>(valid_.bytes);
  const uint8_t* so_far = source_.has_alpha ? patterns.colors + x % 4 : patterns.everything;
  if (source_.skips_transparent) {
    Samples alpha = source_.pixels.samples(z, y, x, source_.pixels.channels - 1);
    alpha.stride *= source_.step;
    flag_visible(alpha, valid, length);
    so_far = valid;
  }
  const auto keep_flagged = [&](const std::optional<View>& flags, int plane, bool wanted) {
    if (!reads_flags_ || !flags || (plane > 0 && flags->channel_stride == 0)) return;
    layout_.keep_flagged(flags_of(*flags, plane, z, y, x, length), wanted,
                         std::exchange(so_far, valid), valid, length);
  };
  for (int p = 0; p < source_.plane_count(); ++p) {
    keep_flagged(source_.mask, p, true);
    keep_flagged(source_.hidden, p, false);
    if constexpr (is_integer<Tone>) {
      if (!source_.nodata) continue;
      integer_kernels_for<Tone>().keep_data(run.planes[p], Tone(int32_t(*source_.nodata)),
                                            std::exchange(so_far, valid), valid, length);
    } else if (source_.nodata || !run.finite) {
      const Tone largest =
          infinities_ == Infinities::valid ? Tone(infinite) : std::numeric_limits<Tone>::max();
      run.has_infinities |=
          kernels_for<Tone>().keep_data(run.planes[p], Tone(source_.nodata.value_or(not_a_number)),
                                        largest, std::exchange(so_far, valid), valid, length);
    }
  }
  if (std::memchr(so_far, 0, length) != nullptr) run.valid = so_far;
}

template class Reader<uint8_t>;
template class Reader<uint16_t>;
template class Reader<float>;
template class Reader<double>;

}  // namespace tonewright::core
