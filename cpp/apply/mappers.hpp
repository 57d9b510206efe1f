// Mappers turn a run of tones into new tones, by one curve or by a blended grid of them.
#pragma once

#include <algorithm>
#include <vector>

#include "image/levels.hpp"
#include "image/reader.hpp"
#include "image/tiles.hpp"

namespace tonewright {

struct Curves {
  const Levels& levels;
  Index3 grid;
  const double* values;  // tiles x levels

  bool single() const { return grid == Index3{1, 1, 1}; }
  const double* tile(int64_t z, int64_t y, int64_t x) const {
    return values + ((z * grid[1] + y) * grid[2] + x) * levels.count();
  }
};

// Each mapper is made from a Plan, which all workers share.
template <class Tone>
class CurveMapper {
 public:
  struct Plan {
    Plan(const Source&, const Curves& curves) : levels(curves.levels) {
      if constexpr (is_byte<Tone>) {
        values.resize(256);
        byte_kernels().round_table(curves.values, values.data());
      } else {
        values.assign(curves.values, curves.values + levels.count());
        values.push_back(values.back());
      }
    }
    const Levels& levels;
    std::vector<Tone> values;
  };

  explicit CurveMapper(const Plan& plan) : plan_(plan) {}

  void map(const Tone* tones, Tone* out, int64_t, int64_t, int64_t, int length) const {
    if constexpr (is_byte<Tone>) {
      byte_kernels().lookup(plan_.values.data(), tones, out, length);
    } else {
      int32_t levels[run_length<Tone>];
      Tone fractions[run_length<Tone>];
      plan_.levels.locate(tones, levels, fractions, length);
      kernels_for<Tone>().interpolate(plan_.values.data(), levels, fractions, out, length);
    }
  }

 private:
  const Plan& plan_;
};

// Keeps one row of cells ready. In a volume, the two layers of tiles around the slice are mixed
// first, which leaves a flat grid.
template <class Tone>
class GridMapper {
  using Weight = std::conditional_t<is_byte<Tone>, int16_t, Tone>;

 public:
  struct Plan {
    Plan(const Source& source, const Curves& curves)
        : curves(curves),
          origin(source.origin),
          slices{source.whole[0], curves.grid[0]},
          rows{source.whole[1], curves.grid[1]},
          columns{source.whole[2], curves.grid[2]},
          first_cell(columns.place(origin[2]).cell),
          right_weights(source.pixels.shape[2]) {
      for (int64_t x = 0; x < source.pixels.shape[2]; ++x) {
        const TileAxis::Place place = columns.place(origin[2] + x);
        right_weights[x] = weight_of(place);
        cell_ends.resize(place.cell - first_cell + 1, x);
        cell_ends.back() = x + 1;
      }
    }
    const Curves& curves;
    Index3 origin;
    TileAxis slices, rows, columns;
    int64_t first_cell;
    std::vector<Weight> right_weights;
    std::vector<int64_t> cell_ends;
  };

  explicit GridMapper(const Plan& plan)
      : plan_(plan),
        level_count_(plan.curves.levels.count()),
        cell_count_(static_cast<int64_t>(plan.cell_ends.size())),
        tables_(2 * (cell_count_ + 1) * level_count_),
        cells_(is_byte<Tone> ? cell_count_ : cell_count_ * cell_size()) {}

  void map(const Tone* tones, Tone* out, int64_t z, int64_t y, int64_t x, int length) {
    if (z != z_ || y != y_) move_to(z, y);
    if constexpr (!is_byte<Tone>) plan_.curves.levels.locate(tones, levels_, fractions_, length);
    const auto& ends = plan_.cell_ends;
    auto cell = x == 0 ? 0 : std::upper_bound(ends.begin(), ends.end(), x) - ends.begin();
    for (int done = 0; done < length; ++cell) {
      const auto part = static_cast<int>(std::min<int64_t>(ends[cell] - x, length)) - done;
      const Weight* const right_weights = &plan_.right_weights[x + done];
      if constexpr (is_byte<Tone>) {
        bytes_.blend(cells_[cell], tones + done, out + done, part, right_weights, bottom_weight_);
      } else {
        kernels_for<Tone>().blend(&cells_[cell * cell_size()], levels_ + done, fractions_ + done,
                                  out + done, part, right_weights, bottom_weight_);
      }
      done += part;
    }
  }

 private:
  static Weight weight_of(const TileAxis::Place& place) {
    return static_cast<Weight>(is_byte<Tone> ? std::min(place.weight * 32768 + 0.5, 32767.0)
                                             : place.weight);
  }

  int64_t cell_size() const { return 4 * (level_count_ + 1); }
  Tone* table(int side, int64_t column) {
    return &tables_[(side * (cell_count_ + 1) + column) * level_count_];
  }

  void move_to(int64_t z, int64_t y) {
    const TileAxis::Place row = plan_.rows.place(plan_.origin[1] + y);
    bottom_weight_ = weight_of(row);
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
    for (int64_t k = 0; k <= cell_count_; ++k) {
      const int64_t column = std::min(plan_.first_cell + k, plan_.columns.tiles - 1);
      const double* values = plan_.curves.tile(slice.cell, tile_row, column);
      if (slice.weight != 0) {
        const double* const far = plan_.curves.tile(slice.cell + 1, tile_row, column);
        mixed_.resize(level_count_);
        for (int64_t level = 0; level < level_count_; ++level) {
          mixed_[level] = values[level] + slice.weight * (far[level] - values[level]);
        }
        values = mixed_.data();
      }
      if constexpr (is_byte<Tone>) {
        bytes_.round_table(values, table(side, k));
      } else {
        std::copy_n(values, level_count_, table(side, k));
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
  Weight bottom_weight_ = 0;
  int32_t levels_[run_length<Tone>];
  Tone fractions_[run_length<Tone>];
};

}  // namespace tonewright
