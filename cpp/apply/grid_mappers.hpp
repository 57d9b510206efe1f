// Mappers that blend a grid of curves. Workers share a Plan.
//
// A cell reaches from the centres of four tiles to each other. In a volume, the two layers of tiles
// around a slice are mixed first, which leaves a flat grid.
#pragma once

#include "apply/pipeline.hpp"
#include "simd/kernels/byte_kernels.hpp"

namespace tonewright::core {

// One tile's curve as a slice sees it.
struct LayerMix {
  const double *first, *second;
  double weight;

  double operator[](int64_t level) const {
    return weight == 0 ? first[level] : first[level] + weight * (second[level] - first[level]);
  }
};

// Where the pixels of a source lie among the tiles.
template <class Tone>
struct GridPlan {
  using Weight = std::conditional_t<is_byte<Tone>, int16_t, Tone>;

  GridPlan(const Source& source, const Curve& curves)
      : curves(curves),
        origin(source.origin),
        slices{source.whole[0], curves.grid.tiles[0], curves.grid.is_blended},
        rows{source.whole[1], curves.grid.tiles[1], curves.grid.is_blended},
        columns{source.whole[2], curves.grid.tiles[2], curves.grid.is_blended},
        first_cell(columns.place(origin[2]).cell),
        right_weights(source.pixels.shape[2]) {
    cell_ends.reserve(columns.cells());
    for (int64_t x = 0; x < source.pixels.shape[2]; ++x) {
      const TileAxis::Place place = columns.place(origin[2] + x);
      right_weights[x] = weight_of(place);
      cell_ends.resize(place.cell - first_cell + 1, x);
      cell_ends.back() = x + 1;
    }
  }

  static Weight weight_of(const TileAxis::Place& place) {
    return static_cast<Weight>(is_byte<Tone> ? std::min(place.weight * 32768 + 0.5, 32767.0)
                                             : place.weight);
  }

  // Cells, and the columns of tiles beside them, are numbered from the source's first.
  int64_t cell_at(int64_t x) const {
    return x == 0 ? 0 : std::upper_bound(cell_ends.begin(), cell_ends.end(), x) - cell_ends.begin();
  }
  LayerMix tile(const TileAxis::Place& slice, int64_t row, int64_t column) const {
    const int64_t in_layer = row * columns.tiles + std::min(first_cell + column, columns.tiles - 1);
    const int64_t layer = rows.tiles * columns.tiles;
    return {curves.row(slice.cell * layer + in_layer),
            curves.row(slices.far_tile(slice.cell) * layer + in_layer), slice.weight};
  }

  const Curve& curves;
  Index3 origin;
  TileAxis slices, rows, columns;
  int64_t first_cell;
  std::vector<Weight> right_weights;
  std::vector<int64_t> cell_ends;
};

// Keeps the tables of one row of cells ready.
template <class Tone>
class CellMapper final : public Mapper<Tone> {
 public:
  using Plan = GridPlan<Tone>;

  explicit CellMapper(const Plan& plan)
      : plan_(plan),
        level_count_(plan.curves.levels.count()),
        cell_count_(static_cast<int64_t>(plan.cell_ends.size())),
        tables_(2 * (cell_count_ + 1) * level_count_),
        cells_(is_byte<Tone> ? cell_count_ : cell_count_ * cell_size()) {}

  void map(const Tone* tones, Tone* out, int64_t z, int64_t y, int64_t x, int length) override {
    if (z != z_ || y != y_) move_to(z, y);
    int64_t cell = plan_.cell_at(x);
    if constexpr (is_byte<Tone>) {
      bytes_.blend(&cells_[cell], &plan_.cell_ends[cell], x, tones, out, length,
                   &plan_.right_weights[x], bottom_weight_);
    } else {
      plan_.curves.levels.locate(tones, levels_, fractions_, length);
      for (int done = 0; done < length; ++cell) {
        const auto end = static_cast<int>(std::min<int64_t>(plan_.cell_ends[cell] - x, length));
        kernels_for<Tone>().blend(&cells_[cell * cell_size()], levels_ + done, fractions_ + done,
                                  out + done, end - done, &plan_.right_weights[x + done],
                                  bottom_weight_);
        done = end;
      }
    }
  }

 private:
  int64_t cell_size() const { return 4 * (level_count_ + 1); }
  Tone* table(int side, int64_t column) {
    return &tables_[(side * (cell_count_ + 1) + column) * level_count_];
  }

  void move_to(int64_t z, int64_t y) {
    const TileAxis::Place row = plan_.rows.place(plan_.origin[1] + y);
    bottom_weight_ = Plan::weight_of(row);
    if (z != z_ || row.cell != row_cell_) {
      const TileAxis::Place slice = plan_.slices.place(plan_.origin[0] + z);
      if (z == z_ && row.cell == row_cell_ + 1) {
        std::copy(table(1, 0), tables_.data() + tables_.size(), table(0, 0));
      } else {
        load_tables(0, slice, row.cell);
      }
      load_tables(1, slice, plan_.rows.far_tile(row.cell));
      for (int64_t cell = 0; cell < cell_count_; ++cell) pack(cell);
    }
    z_ = z;
    y_ = y;
    row_cell_ = row.cell;
  }

  void load_tables(int side, const TileAxis::Place& slice, int64_t tile_row) {
    for (int64_t column = 0; column <= cell_count_; ++column) {
      const LayerMix tile = plan_.tile(slice, tile_row, column);
      const double* values = tile.first;
      if (tile.weight != 0) {
        mixed_.resize(level_count_);
        for (int64_t level = 0; level < level_count_; ++level) mixed_[level] = tile[level];
        values = mixed_.data();
      }
      if constexpr (is_byte<Tone>) {
        bytes_.round_table(values, table(side, column));
      } else {
        std::copy_n(values, level_count_, table(side, column));
      }
    }
  }

  void pack(int64_t cell) {
    const Tone* const corners[4] = {table(0, cell), table(0, cell + 1), table(1, cell),
                                    table(1, cell + 1)};
    if constexpr (is_byte<Tone>) {
      bytes_.pack_cell(corners, cells_[cell]);
    } else {
      Tone* const entries = &cells_[cell * cell_size()];
      for (int64_t level = 0; level < level_count_; ++level) {
        for (int k = 0; k < 4; ++k) entries[4 * level + k] = corners[k][level];
      }
      std::copy_n(entries + 4 * (level_count_ - 1), 4, entries + 4 * level_count_);
    }
  }

  const Plan& plan_;
  const ByteKernels& bytes_ = byte_kernels();
  int64_t level_count_, cell_count_;
  std::vector<Tone> tables_;
  std::vector<std::conditional_t<is_byte<Tone>, ByteCell, Tone>> cells_;
  std::vector<double> mixed_;
  int64_t z_ = -1, y_ = -1, row_cell_ = -1;
  typename Plan::Weight bottom_weight_ = 0;
  int32_t levels_[run_length<Tone>];
  Tone fractions_[run_length<Tone>];
};

// For cells with far fewer pixels than levels. It fetches only the entries that a run needs, into
// a cell that has each pixel's in turn, and blends that with the same kernels.
template <class Real>
class PixelMapper final : public Mapper<Real> {
 public:
  using Plan = GridPlan<Real>;

  explicit PixelMapper(const Plan& plan) : plan_(plan) {}

  void map(const Real* tones, Real* out, int64_t z, int64_t y, int64_t x, int length) override {
    const TileAxis::Place slice = plan_.slices.place(plan_.origin[0] + z);
    const TileAxis::Place row = plan_.rows.place(plan_.origin[1] + y);
    const int64_t tile_rows[2] = {row.cell, plan_.rows.far_tile(row.cell)};
    const Levels& levels = plan_.curves.levels;
    levels.locate(tones, levels_, fractions_, length);
    int64_t cell = plan_.cell_at(x);
    for (int i = 0; i < length; ++i) {
      while (plan_.cell_ends[cell] <= x + i) ++cell;
      const int below = levels_[i], above = std::min(below + 1, levels.count() - 1);
      for (int corner = 0; corner < 4; ++corner) {
        const LayerMix tile = plan_.tile(slice, tile_rows[corner / 2], cell + corner % 2);
        entries_[8 * i + corner] = Real(tile[below]);
        entries_[8 * i + 4 + corner] = Real(tile[above]);
      }
      levels_[i] = 2 * i;
    }
    kernels_for<Real>().blend(entries_, levels_, fractions_, out, length, &plan_.right_weights[x],
                              Plan::weight_of(row));
  }

 private:
  const Plan& plan_;
  int32_t levels_[run_length<Real>];
  Real fractions_[run_length<Real>];
  Real entries_[8 * run_length<Real>];
};

}  // namespace tonewright::core
