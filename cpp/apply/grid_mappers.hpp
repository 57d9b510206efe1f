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
        slices(TileAxis::of(curves.grid, 0, source.whole[0])),
        rows(TileAxis::of(curves.grid, 1, source.whole[1])),
        columns(TileAxis::of(curves.grid, 2, source.whole[2])),
        first_cell(columns.place(origin[2]).cell),
        right_weights(source.pixels.shape[2]) {
    if (is_byte<Tone> && !curves.levels.are_bytes_of(PixelType::uint8)) locate_bytes();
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
  // Calls visit(cell, first, count) for the parts of a run that starts at column x.
  template <class Visit>
  void for_each_cell(int64_t x, int length, Visit visit) const {
    int64_t cell = cell_at(x);
    for (int done = 0; done < length; ++cell) {
      const auto end = static_cast<int>(std::min<int64_t>(cell_ends[cell] - x, length));
      visit(cell, done, end - done);
      done = end;
    }
  }
  LayerMix tile(const TileAxis::Place& slice, int64_t row, int64_t column) const {
    const int64_t in_layer = row * columns.tiles + std::min(first_cell + column, columns.tiles - 1);
    const int64_t layer = rows.tiles * columns.tiles;
    return {curves.row(slice.cell * layer + in_layer),
            curves.row(slices.far_tile(slice.cell) * layer + in_layer), slice.weight};
  }

  // A tile's values at each level, or for bytes at each of the 256. They may be put in `room`.
  const double* values_of(const LayerMix& tile, List<double>& room) const {
    if (tile.weight == 0 && byte_levels.empty()) return tile.first;
    room.resize(table_size());
    for (int level = 0; byte_levels.empty() && level < table_size(); ++level)
      room[level] = tile[level];
    for (size_t byte = 0; byte < byte_levels.size(); ++byte) {
      const double below = tile[byte_levels[byte]], along = byte_fractions[byte];
      room[byte] = along == 0 ? below : below + along * (tile[byte_levels[byte] + 1] - below);
    }
    return room.data();
  }
  int table_size() const { return is_byte<Tone> ? 256 : curves.levels.count(); }

  void locate_bytes() {
    byte_levels.resize(256);
    byte_fractions.resize(256);
    curves.levels.locate(Levels::bytes().positions().data(), byte_levels.data(),
                         byte_fractions.data(), 256);
  }

  const Curve& curves;
  Index3 origin;
  TileAxis slices, rows, columns;
  int64_t first_cell;
  List<Weight> right_weights;
  List<int64_t> cell_ends;
  // Where each byte lies among the curves' levels, unless those are the bytes.
  List<int32_t> byte_levels;
  List<double> byte_fractions;
};

// The tables of the tiles above and below one row of cells.
template <class Tone>
class TileRows {
 public:
  explicit TileRows(const GridPlan<Tone>& plan)
      : plan_(plan), tables_(size_t{2} * column_count() * plan.table_size()) {}

  int64_t column_count() const { return static_cast<int64_t>(plan_.cell_ends.size()) + 1; }
  // Side 0 is above. A side's tables follow each other.
  Tone* table(int side, int64_t column) {
    return &tables_[(side * column_count() + column) * plan_.table_size()];
  }

  bool is_at(int64_t z, int64_t y) const { return z == z_ && y == y_; }
  // True if that changes the tables.
  bool move_to(int64_t z, int64_t y) {
    const TileAxis::Place row = plan_.rows.place(plan_.origin[1] + y);
    bottom_weight = GridPlan<Tone>::weight_of(row);
    const bool changes = z != z_ || row.cell != row_cell_;
    if (changes) {
      const TileAxis::Place slice = plan_.slices.place(plan_.origin[0] + z);
      if (z == z_ && row.cell == row_cell_ + 1) {
        std::copy(table(1, 0), tables_.data() + tables_.size(), table(0, 0));
      } else {
        load(0, slice, row.cell);
      }
      load(1, slice, plan_.rows.far_tile(row.cell));
    }
    z_ = z;
    y_ = y;
    row_cell_ = row.cell;
    return changes;
  }

  typename GridPlan<Tone>::Weight bottom_weight = 0;

 private:
  void load(int side, const TileAxis::Place& slice, int64_t tile_row) {
    for (int64_t column = 0; column < column_count(); ++column) {
      const double* const values = plan_.values_of(plan_.tile(slice, tile_row, column), room_);
      if constexpr (is_byte<Tone>) {
        byte_kernels().round_table(values, table(side, column));
      } else {
        std::copy_n(values, plan_.table_size(), table(side, column));
      }
    }
  }

  const GridPlan<Tone>& plan_;
  List<Tone> tables_;
  List<double> room_;
  int64_t z_ = -1, y_ = -1, row_cell_ = -1;
};

// Keeps the tables of one row of cells packed, so that a pixel finds its four entries together.
template <class Tone>
class CellMapper final : public Mapper<Tone> {
 public:
  using Plan = GridPlan<Tone>;

  explicit CellMapper(const Plan& plan)
      : plan_(plan),
        rows_(plan),
        level_count_(plan.table_size()),
        cells_(plan.cell_ends.size() * (is_byte<Tone> ? 1 : cell_size())) {}

  void map(const Tone* tones, Tone* out, int64_t z, int64_t y, int64_t x, int length) override {
    if (!rows_.is_at(z, y) && rows_.move_to(z, y)) {
      for (int64_t cell = 0; cell + 1 < rows_.column_count(); ++cell) pack(cell);
    }
    if constexpr (is_byte<Tone>) {
      const int64_t cell = plan_.cell_at(x);
      bytes_.blend(&cells_[cell], &plan_.cell_ends[cell], x, tones, out, length,
                   &plan_.right_weights[x], rows_.bottom_weight);
    } else {
      plan_.curves.levels.locate(tones, levels_, fractions_, length);
      plan_.for_each_cell(x, length, [&](int64_t cell, int first, int count) {
        kernels_for<Tone>().blend(&cells_[cell * cell_size()], levels_ + first, fractions_ + first,
                                  out + first, count, &plan_.right_weights[x + first],
                                  rows_.bottom_weight);
      });
    }
  }

 private:
  int64_t cell_size() const { return 4 * (level_count_ + 1); }

  void pack(int64_t cell) {
    const Tone* const corners[4] = {rows_.table(0, cell), rows_.table(0, cell + 1),
                                    rows_.table(1, cell), rows_.table(1, cell + 1)};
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
  TileRows<Tone> rows_;
  int64_t level_count_;
  List<std::conditional_t<is_byte<Tone>, ByteCell, Tone>> cells_;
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
