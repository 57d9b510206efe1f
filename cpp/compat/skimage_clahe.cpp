#include "compat/skimage_clahe.hpp"

#include <utility>

#include "compat/tile_counter.hpp"
#include "core/image/patches.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright::core::compat {
namespace {

// After K. Zuiderveld, "Contrast Limited Adaptive Histogram Equalization": no bin ends above the
// limit. As in scikit-image, a sweep is always finished, so it may hand out more than was cut.
void clip(uint32_t* counts, int bins, int64_t limit) {
  int64_t excess = compat_kernels().cut(counts, bins, limit);
  const int64_t bonus = excess / bins;
  int64_t open_bins = 0;
  for (int bin = 0; bin < bins; ++bin) {
    // A bin that the bonus takes to within another bonus of the limit is filled up.
    const int64_t raised = counts[bin] + 2 * bonus < limit ? counts[bin] + bonus : limit;
    excess -= raised - counts[bin];
    counts[bin] = raised;
    open_bins += raised < limit ? 1 : 0;
  }
  for (int start = 0; excess > 0 && open_bins > 0; start = (start + 1) % bins) {
    const int64_t spacing = std::max<int64_t>(open_bins / excess, 1);
    for (int64_t bin = start; bin < bins; bin += spacing) {
      if (counts[bin] == limit) continue;
      --excess;
      if (++counts[bin] == limit) --open_bins;
    }
  }
}

struct PaddedAxis {
  int64_t length, kernel;
  int64_t pixel_stride = 1, tile_stride = 1;

  int64_t tiles() const { return (length + kernel - 1) / kernel; }
  Span span(int64_t tile) const { return {tile * kernel, kernel}; }

  // Cell k lies between the centres of tiles k - 1 and k, which are its sides 0 and 1.
  int64_t cell(int64_t pixel) const { return (pixel + kernel / 2) / kernel; }
  int64_t cell_end(int64_t cell) const {
    return std::min(length, (cell + 1) * kernel - kernel / 2);
  }
  int64_t tile_beside(int64_t cell, int side) const {
    return std::clamp<int64_t>(cell - 1 + side, 0, tiles() - 1);
  }
  double weight(int64_t pixel, int side) const {
    const double along =
        static_cast<double>((pixel + kernel / 2) % kernel) / static_cast<double>(kernel);
    return side == 1 ? along : 1 - along;
  }
};

template <class Bin>
class Adapthist {
 public:
  Adapthist(const Bin* in, const AdapthistSettings& settings)
      : in_(in), bins_(settings.bins), table_length_(std::min(bins_, skimage_levels)) {
    double area = 1, entries = table_length_;
    for (size_t k = 0; k < settings.shape.size(); ++k) {
      axes_.push_back({settings.shape[k], settings.kernel[k]});
      require_countable(area *= static_cast<double>(settings.kernel[k]));
      entries *= static_cast<double>(axes_[k].tiles());
    }
    if (entries > 0x1p30) {
      throw std::invalid_argument("kernel_size is too small: tiles times bins exceeds 2**30");
    }
    area_ = static_cast<int64_t>(area);
    limit_ = settings.clip_limit > 0
                 ? static_cast<int64_t>(std::clamp(settings.clip_limit * area, 1., area))
                 : area_;
    for (auto axis = axes_.rbegin(); axis != axes_.rend(); ++axis) {
      axis->pixel_stride = std::exchange(pixels_, pixels_ * axis->length);
      axis->tile_stride = std::exchange(tiles_, tiles_ * axis->tiles());
    }
    const PaddedAxis& across = axes_.back();
    pairs_.resize(pair_offset(tiles_));
    for (int side = 0; side < 2; ++side) {
      for (int64_t x = 0; x < across.length; ++x) weights_.push_back(across.weight(x, side));
    }
  }

  void run(uint16_t* out) {
    const int workers = workers_for(8 * (pixels_ + tiles_ * table_length_));
    PerWorker<TileCounter<Bin>> counters(workers);
    parallel_for(tiles_, workers, [&](int64_t tile, int worker) {
      design(counters.get(worker, bins_, Binning{}, area_), tile);
    });
    const int64_t width = axes_.back().length, rows = pixels_ / width;
    const int64_t shares = shares_for(workers);
    parallel_for(shares, workers, [&](int64_t share, int) {
      std::vector<float> sums(width);
      std::vector<double> scaled(2 * width);
      for (int64_t row = rows * share / shares; row < rows * (share + 1) / shares; ++row) {
        std::fill(sums.begin(), sums.end(), 0.F);
        for (int64_t corner = 0; corner < int64_t{1} << (axes_.size() - 1); ++corner) {
          add_corner(row * width, corner, scaled, sums.data());
        }
        std::copy(sums.begin(), sums.end(), out + row * width);
      }
    });
  }

 private:
  // Along the last axis each cell has both its tables side by side, so that one load fetches a
  // pixel's two entries. This is the cell that has the tile on its right.
  int64_t pair_offset(int64_t tile) const {
    return (tile + tile / axes_.back().tiles()) * 2 * table_length_;
  }

  void count(TileCounter<Bin>& counter, int64_t tile, size_t depth, const Bin* origin) const {
    const auto span = [&](const PaddedAxis& axis) {
      return axis.span(tile / axis.tile_stride % axis.tiles());
    };
    const PaddedAxis &axis = axes_[depth], &across = axes_.back();
    if (depth + 2 == axes_.size()) {
      return counter.add({origin, axis.length, across.length, across.length}, span(axis),
                         span(across));
    }
    for_each_mirrored(span(axis), axis.length, [&](Span slices) {
      for (int64_t slice = slices.begin; slice < slices.begin + slices.length; ++slice) {
        count(counter, tile, depth + 1, origin + slice * axis.pixel_stride);
      }
    });
  }

  void design(TileCounter<Bin>& counter, int64_t tile) {
    counter.clear();
    count(counter, tile, 0, in_);
    uint32_t* const counts = counter.finish();
    clip(counts, bins_, limit_);
    constexpr double top = skimage_levels - 1;
    const double scale = top / static_cast<double>(area_);
    uint16_t* const before = &pairs_[pair_offset(tile)];
    uint16_t* const after = before + 2 * table_length_;
    const int64_t columns = axes_.back().tiles();
    const bool first = tile % columns == 0, last = tile % columns == columns - 1;
    for (int64_t bin = 0, sum = 0; bin < table_length_; ++bin) {
      sum += counts[bin];
      const auto entry = static_cast<uint16_t>(std::min(static_cast<double>(sum) * scale, top));
      before[2 * bin + 1] = after[2 * bin] = entry;
      if (first) before[2 * bin] = entry;
      if (last) after[2 * bin + 1] = entry;
    }
  }

  // Adds to a row's sums the two tables on either side of each pixel. The bits of `corner` choose
  // their side along the other axes. Weights are multiplied from the last axis to the first.
  void add_corner(int64_t first_pixel, int64_t corner, std::vector<double>& scaled,
                  float* sums) const {
    int64_t first_tile = 0;
    const double* weights = weights_.data();
    double factor = 1;
    for (auto axis = axes_.rbegin() + 1; axis != axes_.rend(); ++axis, corner >>= 1) {
      if (factor != 1) {
        for (size_t i = 0; i < scaled.size(); ++i) scaled[i] = weights[i] * factor;
        weights = scaled.data();
      }
      const int64_t pixel = first_pixel / axis->pixel_stride % axis->length;
      const auto side = static_cast<int>(corner & 1);
      first_tile += axis->tile_beside(axis->cell(pixel), side) * axis->tile_stride;
      factor = axis->weight(pixel, side);
      if (factor == 0) return;
    }
    const PaddedAxis across = axes_.back();
    const uint16_t* const pairs = &pairs_[pair_offset(first_tile)];
    for (int64_t cell = 0, x = 0; x < across.length; x = across.cell_end(cell++)) {
      const TablePair pair{pairs + cell * 2 * table_length_, weights + x,
                           weights + across.length + x, factor};
      const Bin* const run = in_ + first_pixel + x;
      if constexpr (sizeof(Bin) == 1) {
        compat_kernels().add_pair_bytes(pair, run, sums + x, across.cell_end(cell) - x);
      } else {
        compat_kernels().add_pair_words(pair, run, sums + x, across.cell_end(cell) - x);
      }
    }
  }

  const Bin* in_;
  int bins_;
  int64_t table_length_;
  int64_t pixels_ = 1, tiles_ = 1, area_ = 0, limit_ = 0;
  std::vector<PaddedAxis> axes_;
  std::vector<uint16_t> pairs_;
  std::vector<double> weights_;  // along a row: all of side 0, then all of side 1
};

}  // namespace

template <class Bin>
void skimage_clahe(const Bin* in, const AdapthistSettings& settings, uint16_t* out) {
  Adapthist<Bin>(in, settings).run(out);
}

template void skimage_clahe(const uint8_t*, const AdapthistSettings&, uint16_t*);
template void skimage_clahe(const uint16_t*, const AdapthistSettings&, uint16_t*);

}  // namespace tonewright::core::compat
