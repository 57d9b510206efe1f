// A Weigher walks down a patch and evaluates a Statistic for each row.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "image/levels.hpp"
#include "image/reader.hpp"
#include "kernels/weight_kernels.hpp"
#include "measure/statistic.hpp"

namespace tonewright {

// Indexed from the patch's left edge.
struct RowWeights {
  const uint8_t* passed = nullptr;
  const int32_t* amounts = nullptr;
  int64_t total = 0;
};

class Weigher {
 public:
  virtual ~Weigher() = default;
  virtual void start(const Patch& patch) = 0;
  // For each row of the patch in turn.
  virtual RowWeights weigh(int64_t y) = 0;
};

template <class Tone>
inline constexpr int tone_top = is_byte<Tone> ? 255 : 65535;

// Loads rows of a patch, with a margin, as integers 0..tone_top. Beyond the image all is invalid.
template <class Tone>
class ToneRows {
 public:
  ToneRows(const Source& source, const Levels& levels)
      : shape_(source.pixels.shape),
        reader_(source, Infinities::invalid),
        steps_(levels.low(), levels.high(), tone_top<Tone> + 1, 0.5) {}

  void start(const Patch& patch, int margin, int slots) {
    z_ = patch.z;
    first_ = patch.left - margin;
    width_ = static_cast<int>(patch.right - patch.left) + 2 * margin;
    tones_.assign(size_t(width_) * (slots + 1), 0);
    valid_.assign(tones_.size(), 0);
  }

  int width() const { return width_; }
  ToneRow blank() const { return {tones_.data(), valid_.data()}; }

  // Starts at the margin. Good until the slot is loaded again.
  ToneRow load(int64_t y, int slot) {
    if (y < 0 || y >= shape_[1]) return blank();
    const size_t offset = size_t(width_) * (slot + 1);
    const Patch row{z_, y, y + 1, std::max<int64_t>(first_, 0),
                    std::min(first_ + width_, shape_[2])};
    for_each_run(row, run_length<Tone>, [&](int64_t, int64_t x, int length) {
      uint16_t* const tones = &tones_[offset + (x - first_)];
      uint8_t* const valid = &valid_[offset + (x - first_)];
      const Run<Tone> run = reader_.read(z_, y, x, length);
      if constexpr (is_byte<Tone>) {
        weight_kernels().widen(run.tones, tones, length);
      } else {
        int32_t steps[run_length<Tone>];
        steps_.bin(run.tones, steps, length);
        std::copy_n(steps, length, tones);
      }
      if (!run.valid) return void(std::fill_n(valid, length, 1));
      std::copy_n(run.valid, length, valid);
      for (int i = 0; i < length; ++i) tones[i] &= -valid[i];
    });
    return {&tones_[offset], &valid_[offset]};
  }

 private:
  Index3 shape_;
  Reader<Tone> reader_;
  Levels steps_;
  int64_t z_ = 0, first_ = 0;
  int width_ = 0;
  std::vector<uint16_t> tones_;
  std::vector<uint8_t> valid_;
};

inline ToneRow operator+(ToneRow row, int skip) { return {row.tones + skip, row.valid + skip}; }

// Running sums down the columns and then along the row: the cost does not grow with the window.
template <class Tone>
class VarianceWeigher : public Weigher {
  using Sum = std::conditional_t<is_byte<Tone>, uint32_t, uint64_t>;

 public:
  VarianceWeigher(const Source& source, const Levels& levels, const Statistic& statistic)
      : source_(source),
        statistic_(statistic),
        reach_(statistic.window / 2),
        rows_(source, levels) {}

  void start(const Patch& patch) override {
    rows_.start(patch, reach_, 2);
    top_ = patch.top;
    length_ = static_cast<int>(patch.right - patch.left);
    const size_t stride = rows_.width() + 1;
    sums_.assign(6 * stride, 0);
    const auto part = [&](int k) { return &sums_[k * stride + 1]; };
    columns_ = {part(0), part(1), part(2)};
    boxes_ = {part(3), part(4), part(5)};
    passed_.resize(length_);
    variances_.resize(length_);
    for (int64_t y = top_ - reach_; y < top_ + reach_; ++y) slide(y, rows_.blank());
  }

  RowWeights weigh(int64_t y) override {
    slide(y + reach_, y == top_ ? rows_.blank() : rows_.load(y - reach_ - 1, 1));
    const bool near_edge = y <= reach_ || y + reach_ >= source_.pixels.shape[1];
    if (y == top_ || near_edge || !source_.all_valid()) box(columns_.count, boxes_.count);
    box(columns_.sum, boxes_.sum);
    box(columns_.squares, boxes_.squares);
    constexpr double top_squared = double{tone_top<Tone>} * tone_top<Tone>;
    if (statistic_.is_gate()) {
      kernels().gate(boxes_, statistic_.threshold * top_squared, passed_.data(), length_);
      return {passed_.data()};
    }
    const double most = sum_resolution * (statistic_.threshold > 0 ? statistic_.threshold : 1);
    kernels().scaled(boxes_, sum_resolution / top_squared, most, variances_.data(), length_);
    return {nullptr, variances_.data()};
  }

 private:
  static const VarianceKernels<Sum>& kernels() {
    if constexpr (is_byte<Tone>) {
      return weight_kernels().narrow;
    } else {
      return weight_kernels().wide;
    }
  }
  void slide(int64_t entering, ToneRow leaving) {
    kernels().slide(rows_.load(entering, 0), leaving, columns_, rows_.width());
  }
  void box(const Sum* columns, Sum* boxes) const {
    kernels().box(columns, boxes, length_, 2 * reach_ + 1);
  }

  const Source& source_;
  const Statistic& statistic_;
  int reach_;
  ToneRows<Tone> rows_;
  int64_t top_ = 0;
  int length_ = 0;
  std::vector<Sum> sums_;
  Moments<Sum> columns_{}, boxes_{};
  std::vector<uint8_t> passed_;
  std::vector<int32_t> variances_;
};

template <class Tone>
class DifferenceWeigher : public Weigher {
 public:
  DifferenceWeigher(const Source& source, const Levels& levels, const Statistic& statistic)
      : rows_(source, levels),
        threshold_(static_cast<uint16_t>(statistic.threshold * tone_top<Tone> + 1e-6)) {}

  void start(const Patch& patch) override {
    rows_.start(patch, 2, 1);
    sizes_.resize(patch.right - patch.left);
    passed_.resize(sizes_.size());
  }

  RowWeights weigh(int64_t y) override {
    const auto length = static_cast<int>(sizes_.size());
    const WeightKernels& kernels = weight_kernels();
    kernels.differences(rows_.load(y, 0) + 2, threshold_, sizes_.data(), passed_.data(), length);
    const int64_t total = kernels.total(sizes_.data(), length);
    return {passed_.data(), nullptr, total * (difference_resolution / tone_top<Tone>)};
  }

 private:
  ToneRows<Tone> rows_;
  uint16_t threshold_;
  std::vector<uint16_t> sizes_;
  std::vector<uint8_t> passed_;
};

template <class Tone>
class EdgeWeigher : public Weigher {
 public:
  EdgeWeigher(const Source& source, const Levels& levels) : rows_(source, levels) {}

  void start(const Patch& patch) override {
    rows_.start(patch, 1, 3);
    sizes_.resize(patch.right - patch.left);
    row_ = load(patch.top - 1);
    below_ = load(patch.top);
  }

  RowWeights weigh(int64_t y) override {
    const ToneRow above = row_;
    row_ = below_;
    below_ = load(y + 1);
    weight_kernels().edges(above, row_, below_, sum_resolution / (2 * tone_top<Tone>),
                           sizes_.data(), static_cast<int>(sizes_.size()));
    return {nullptr, sizes_.data()};
  }

 private:
  ToneRow load(int64_t y) { return rows_.load(y, static_cast<int>((y + 1) % 3)) + 1; }

  ToneRows<Tone> rows_;
  ToneRow row_{}, below_{};
  std::vector<int32_t> sizes_;
};

class ImportanceWeigher : public Weigher {
 public:
  explicit ImportanceWeigher(const Statistic& statistic)
      : weights_(statistic.weights), steps_(0, statistic.largest_weight, (1 << 22) + 1, 0.5) {}

  void start(const Patch& patch) override {
    patch_ = patch;
    values_.resize(patch.right - patch.left);
    amounts_.resize(values_.size());
  }

  RowWeights weigh(int64_t y) override {
    const auto length = static_cast<int>(values_.size());
    kernels_for<double>().load(weights_.samples(patch_.z, y, patch_.left), values_.data(), length);
    steps_.bin(values_.data(), amounts_.data(), length);
    const auto per_step = static_cast<int32_t>(sum_resolution / (steps_.count() - 1));
    for (int32_t& amount : amounts_) amount *= per_step;
    return {nullptr, amounts_.data()};
  }

 private:
  View weights_;
  Levels steps_;
  Patch patch_{};
  std::vector<double> values_;
  std::vector<int32_t> amounts_;
};

// Null for StatisticKind::none.
template <class Tone>
std::unique_ptr<Weigher> make_weigher(const Source& source, const Levels& levels,
                                      const Statistic& statistic) {
  switch (statistic.kind) {
    case StatisticKind::variance_gate:
    case StatisticKind::variance:
      return std::make_unique<VarianceWeigher<Tone>>(source, levels, statistic);
    case StatisticKind::difference_gate:
      return std::make_unique<DifferenceWeigher<Tone>>(source, levels, statistic);
    case StatisticKind::edges:
      return std::make_unique<EdgeWeigher<Tone>>(source, levels);
    case StatisticKind::importance:
      return std::make_unique<ImportanceWeigher>(statistic);
    case StatisticKind::none:
      break;
  }
  return nullptr;
}

}  // namespace tonewright
