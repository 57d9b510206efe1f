// Reads a narrow patch with its rows laid end to end. A run for each would cost more than its
// pixels.
#pragma once

#include <cstring>

#include "core/image/prefetcher.hpp"
#include "core/image/reader.hpp"

namespace tonewright::core {

template <class Tone>
class RowStack {
 public:
  static bool suits(const Source& source, const Patch& patch) {
    const View& pixels = source.pixels;
    return patch.right - patch.left <= 64 && source.step == 1 && !source.mask && !source.hidden &&
           !source.has_alpha && !source.skips_transparent &&
           (source.is_luma() ? pixels.is_packed() : pixels.has_plain_rows());
  }

  explicit RowStack(const Source& source)
      : source_(source), stacked_(source), reader_(stacked_, Infinities::invalid) {
    const View& pixels = source.pixels;
    if (source.is_luma()) lead_ = pixels.slot_of(0) * size_of(pixels.type);
    stacked_.pixels.data = bytes_ + lead_;
    stacked_.channel = 0;
  }

  // Calls visit(slice) with a few rows at a time.
  template <class Visit>
  void read(const Patch& patch, const Prefetcher& prefetcher, Visit&& visit) {
    const View& pixels = source_.pixels;
    const auto width = static_cast<int>(patch.right - patch.left);
    const int64_t row_size = width * pixels.strides[2];
    for (int64_t y = patch.top; y < patch.bottom;) {
      const auto rows =
          static_cast<int>(std::min<int64_t>(run_length<Tone> / width, patch.bottom - y));
      for (int row = 0; row < rows; ++row, ++y) {
        prefetcher.fetch(patch.z, std::min(y + 2, patch.bottom - 1), patch.left, width);
        std::memcpy(bytes_ + row * row_size,
                    pixels.at(patch.z, y, patch.left, source_.channel) - lead_, row_size);
      }
      visit(Slice<Tone>(reader_.read(0, 0, 0, rows * width), 0, rows * width));
    }
  }

 private:
  const Source& source_;
  // One row of `bytes_`, in the source's own layout.
  Source stacked_;
  Reader<Tone> reader_;
  // How far into a pixel its first channel lies.
  int64_t lead_ = 0;
  alignas(64) char bytes_[4 * sizeof(Tone) * run_length<Tone>];
};

}  // namespace tonewright::core
