#include <memory>

#include "compat/opencv.hpp"
#include "core/image/patches.hpp"
#include "runtime/per_worker.hpp"
#include "runtime/platform.hpp"
#include "simd/kernels/integer_kernels.hpp"

namespace tonewright::core::compat {
namespace {

// Tables are made a few rows of tiles at a time, and used while they are still in the cache.
constexpr int64_t table_bytes_at_once = 1 << 20;

// Cell k lies between the centres of tiles k - 1 and k, so the first and last have one tile each.
struct Axis {
  Axis(int64_t length, int64_t tile_count, bool padded)
      : tiles(tile_count),
        tile_length(length / tiles + (padded ? 1 : 0)),
        edges(tiles + 2, length),
        weight_before(length + weight_padding),
        weight_after(length + weight_padding) {
    const float per_pixel = 1.F / static_cast<float>(tile_length);
    for (int64_t pixel = 0, next_cell = 0; pixel < length; ++pixel) {
      const float position = static_cast<float>(pixel) * per_pixel - 0.5F;
      const int64_t before = position < 0 ? -1 : static_cast<int64_t>(position);
      weight_after[pixel] = position - static_cast<float>(before);
      weight_before[pixel] = 1.F - weight_after[pixel];
      while (next_cell <= std::min(before + 1, tiles)) edges[next_cell++] = pixel;
    }
  }

  int64_t cells() const { return tiles + 1; }
  int64_t clamp(int64_t tile) const { return std::clamp<int64_t>(tile, 0, tiles - 1); }
  Span span(int64_t tile) const { return {tile * tile_length, tile_length}; }

  int64_t tiles, tile_length;
  std::vector<int64_t> edges;  // where each cell begins, then where the last ends
  std::vector<float> weight_before, weight_after;  // for each pixel, of the tiles on either side
};

template <class Pixel>
class Clahe {
 public:
  Clahe(const Plane<const Pixel>& in, const ClaheSettings& settings, const Plane<Pixel>& out)
      : in_(in),
        out_(out),
        across_(in.width, settings.columns, is_padded(in, settings)),
        down_(in.height, settings.rows, is_padded(in, settings)),
        area_(across_.tile_length * down_.tile_length),
        bins_(1 << (8 * sizeof(Pixel) - settings.shift)),
        binning_{settings.shift, 0},
        limit_(area_) {
    require_countable(static_cast<double>(area_));
    if (settings.clip_limit > 0) {
      const auto area = static_cast<double>(area_);
      limit_ = static_cast<uint32_t>(std::clamp(settings.clip_limit * area / bins_, 1., area));
    }
    if constexpr (!bytes) keep_occupied_bins();
  }

  void run() {
    const int64_t row_entries = across_.tiles * table_length_;
    const int64_t step =
        std::clamp<int64_t>(table_bytes_at_once / sizeof(Pixel) / row_entries, 1, down_.tiles);
    kept_rows_ = std::min(step + 1, down_.tiles);
    tables_.reset(new Pixel[kept_rows_ * row_entries]);
    const int workers =
        workers_for(in_.height * in_.width * (bytes ? 2 : 6) + 2 * down_.tiles * row_entries);
    PerWorker<TileCounter<Pixel>> counters(workers);
    PerWorker<std::vector<ByteCell>> cells(workers);
    for (int64_t first = 0; first < down_.tiles; first += step) {
      const int64_t end = std::min(first + step, down_.tiles);
      parallel_for((end - first) * across_.tiles, workers, [&](int64_t index, int worker) {
        design(counters.get(worker, table_length_, binning_, area_), first + index / across_.tiles,
               index % across_.tiles);
      });
      const int64_t top = down_.edges[first];
      const int64_t height = (end == down_.tiles ? in_.height : down_.edges[end]) - top;
      const int64_t shares = shares_for(workers);
      parallel_for(shares, workers, [&](int64_t share, int worker) {
        blend(top + height * share / shares, top + height * (share + 1) / shares,
              cells.get(worker, bytes ? across_.cells() : 0));
      });
    }
  }

 private:
  static constexpr bool bytes = sizeof(Pixel) == 1;

  // If one side does not divide, OpenCV pads both, even by a whole pixel for each tile.
  static bool is_padded(const Plane<const Pixel>& in, const ClaheSettings& settings) {
    return in.width % settings.columns != 0 || in.height % settings.rows != 0;
  }

  // Deep data seldom fills its type, and no pixel reads the entries beyond its range.
  void keep_occupied_bins() {
    uint16_t low = UINT16_MAX, high = 0;
    for (int64_t y = 0; y < in_.height; ++y) {
      integer_kernels().words.extend(in_.row(y), nullptr, in_.width, 0, low, high);
    }
    binning_.first = low >> binning_.shift;
    table_length_ = (high >> binning_.shift) - binning_.first + 1;
  }

  Pixel* table(int64_t row, int64_t column) const {
    return tables_.get() + (row % kept_rows_ * across_.tiles + column) * table_length_;
  }

  void design(TileCounter<Pixel>& counter, int64_t row, int64_t column) const {
    const CompatKernels& kernels = compat_kernels();
    counter.clear();
    counter.add(in_, down_.span(row), across_.span(column));
    uint32_t* const counts = counter.finish();
    const int length = std::min(table_length_, bins_), first = binning_.first;

    // Every bin gets an equal part of the excess; what remains goes to evenly spaced bins.
    const auto excess = static_cast<int>(kernels.cut(counts, length, limit_));
    const int bonus = excess / bins_, remainder = excess % bins_;
    const int spacing = bins_ / std::max(remainder, 1);
    const int skipped = std::min(remainder, (first + spacing - 1) / spacing);
    const int end = std::min(remainder * spacing - first, length);
    for (int bin = skipped * spacing - first; skipped < remainder && bin < end; bin += spacing) {
      ++counts[bin];
    }

    const Cumulation how{static_cast<uint32_t>(bonus * first + skipped),
                         static_cast<uint32_t>(bonus),
                         static_cast<float>(bins_ - 1) / static_cast<float>(area_)};
    Pixel* const entries = table(row, column);
    if constexpr (bytes) {
      kernels.cumulate_bytes(counts, length, how, entries);
      for (int level = 255; binning_.shift > 0 && level > 0; --level) {
        entries[level] = entries[level >> binning_.shift];
      }
    } else {
      kernels.cumulate_words(counts, length, how, entries);
    }
  }

  void blend(int64_t top, int64_t bottom, std::vector<ByteCell>& cells) const {
    const auto& edges = down_.edges;
    for (int64_t band = std::upper_bound(edges.begin(), edges.end(), top) - edges.begin() - 1;
         top < bottom; ++band) {
      const int64_t end = std::min(bottom, edges[band + 1]);
      if (top < end) blend_band(band, top, end, cells);
      top = end;
    }
  }

  // Bytes go row by row, as all the cells of a band fit in the cache. Words go cell by cell.
  void blend_band(int64_t band, int64_t top, int64_t bottom, std::vector<ByteCell>& cells) const {
    const CompatKernels& kernels = compat_kernels();
    const auto weights = [&](int64_t y, int64_t x) {
      return BlendWeights{&across_.weight_before[x], &across_.weight_after[x],
                          down_.weight_before[y], down_.weight_after[y]};
    };
    const Pixel* const upper = table(down_.clamp(band - 1), 0);
    const Pixel* const lower = table(down_.clamp(band), 0);
    for (int64_t cell = 0; cell < across_.cells(); ++cell) {
      const int64_t x = across_.edges[cell], width = across_.edges[cell + 1] - x;
      const int64_t left = across_.clamp(cell - 1) * table_length_;
      const int64_t right = across_.clamp(cell) * table_length_;
      const Pixel* const corners[4] = {upper + left, upper + right, lower + left, lower + right};
      if (width == 0) continue;
      if constexpr (bytes) {
        byte_kernels().pack_cell(corners, cells[cell]);
      } else {
        for (int64_t y = top; y < bottom; ++y) {
          for (int64_t k = 0; y + 1 < bottom && k < width; k += 32) {
            prefetch(in_.row(y + 1) + x + k);
            prefetch_to_write(out_.row(y + 1) + x + k);
          }
          kernels.blend_words(corners, binning_, in_.row(y) + x, out_.row(y) + x, width,
                              weights(y, x));
        }
      }
    }
    if constexpr (bytes) {
      const int shift = binning_.shift;
      for (int64_t y = top, width = in_.width; y < bottom; ++y) {
        uint8_t* const row = out_.row(y);
        kernels.blend_bytes(cells.data(), across_.edges.data(), across_.cells(), in_.row(y), row,
                            weights(y, 0));
        for (int64_t x = 0; shift > 0 && x < width; ++x) row[x] <<= shift;
      }
    }
  }

  Plane<const Pixel> in_;
  Plane<Pixel> out_;
  Axis across_, down_;
  int64_t area_;
  int bins_;
  Binning binning_;
  uint32_t limit_;
  int table_length_ = 256;
  int64_t kept_rows_ = 0;  // of tiles, whose tables take turns in `tables_`
  std::unique_ptr<Pixel[]> tables_;
};

}  // namespace

template <class Pixel>
void opencv_clahe(const Plane<const Pixel>& in, const ClaheSettings& settings,
                  const Plane<Pixel>& out) {
  const double entries = std::max(256, 1 << (8 * sizeof(Pixel) - settings.shift));
  if (static_cast<double>(settings.columns * settings.rows) * entries > 0x1p33 ||
      static_cast<double>(std::max(settings.columns, settings.rows)) * entries > 0x1p29) {
    throw std::invalid_argument(
        "tileGridSize is too large: tiles times bins may be at most 2**33, and 2**29 along a side");
  }
  Clahe<Pixel>(in, settings, out).run();
}

template void opencv_clahe(const Plane<const uint8_t>&, const ClaheSettings&,
                           const Plane<uint8_t>&);
template void opencv_clahe(const Plane<const uint16_t>&, const ClaheSettings&,
                           const Plane<uint16_t>&);

}  // namespace tonewright::core::compat
