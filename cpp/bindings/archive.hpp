// Pickles of the library's structs, for their way between the workers of a Dask cluster. They are
// raw bytes that only the same build on the same kind of machine reads, and are never stored.
#pragma once

#include <cstring>

#include "api/curve_set.hpp"
#include "api/operations.hpp"
#include "bindings/module.hpp"
#include "histogram/passes.hpp"

namespace tonewright::core::bindings {

// Goes through the members of a struct, and either appends each to its bytes or fills it from them.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::string written) : bytes(std::move(written)), is_reading_(true) {}

  template <class... Members>
  void operator()(Members&... members) {
    (visit(members), ...);
  }

  std::string bytes;

 private:
  void raw(void* data, size_t size) {
    if (size == 0) return;
    if (!is_reading_) return void(bytes.append(static_cast<const char*>(data), size));
    require(size <= bytes.size() - read_, "the pickle is cut short");
    std::memcpy(data, &bytes[std::exchange(read_, read_ + size)], size);
  }
  template <class Plain>
  Plain exchanged(Plain value) {
    raw(&value, sizeof value);
    return value;
  }

  template <class Plain>
  std::enable_if_t<std::is_trivially_copyable_v<Plain>> visit(Plain& value) {
    raw(&value, sizeof value);
  }
  void visit(std::string& text) {
    text.resize(exchanged(text.size()));
    raw(text.data(), text.size());
  }
  template <class Item>
  void visit(List<Item>& items, const Item& blank = {}) {
    items.resize(exchanged(items.size()), blank);
    if constexpr (std::is_trivially_copyable_v<Item>) {
      raw(items.data(), items.size() * sizeof(Item));
    } else {
      for (Item& item : items) visit(item);
    }
  }
  template <class Key, class... Rest>
  void visit(std::map<Key, Rest...>& items) {
    List<Key> keys;
    keys.reserve(items.size());
    for (const auto& each : items) keys.push_back(each.first);
    visit(keys);
    for (const Key& key : keys) visit(items[key]);
  }

  void visit(Levels& levels) {
    List<double> knots = levels.are_even() ? List<double>{} : levels.positions();
    visit(knots);
    const auto [low, high] = exchanged(levels.range());
    const int count = exchanged(levels.count());
    const double slack = exchanged(levels.slack());
    if (is_reading_) levels = knots.empty() ? Levels(low, high, count, slack) : Levels(knots);
  }
  void visit(Histogram& histogram) {
    (*this)(histogram.levels, histogram.grid, histogram.counts, histogram.input_range,
            histogram.gathered, histogram.is_integer, histogram.skips_transparent);
    if (!exchanged(histogram.fine != nullptr)) return;
    Histogram fine = histogram.finest();
    visit(fine);
    if (is_reading_) histogram.fine = shared<const Histogram>(std::move(fine));
  }
  void visit(Detail& detail) {
    (*this)(detail.name, detail.numbers, detail.is_list, detail.are_tones);
  }
  void visit(Curve& curve) {
    (*this)(curve.levels, curve.grid, curve.output, curve.chroma, curve.details, curve.is_identity,
            curve.mix);
    if (is_reading_) curve.values = Curve{curve.levels, curve.grid, curve.output}.values;
    raw(curve.row(0), curve.size() * sizeof(double));
  }
  void visit(api::CurveSet& set) {
    visit(set.curves, Curve{Levels::bytes(), {}, {}});
    (*this)(set.in_type, set.out_type, set.color, set.bands, set.luma, set.source, set.frame_range);
  }
  void visit(RankRule& rule) { (*this)(rule.targets, rule.boundaries); }
  void visit(Windows& windows) {
    (*this)(windows.size, windows.levels, windows.output, windows.chroma, windows.is_blended,
            windows.mix, windows.tails, windows.skips_transparent);
    const size_t kind = exchanged(windows.rule.index());
    if (is_reading_)
      windows.rule =
          std::array<WindowRule, 4>{RankRule{}, ClipRule{}, OctmLimits{}, Warp{}}.at(kind);
    std::visit([this](auto& rule) { this->visit(rule); }, windows.rule);
  }
  void visit(Question& asked) {
    (*this)(asked.kind, asked.levels, asked.grid, asked.statistic, asked.selection, asked.lattice);
  }
  void visit(Tallies& all) { (*this)(all.counts, all.chosen, all.sums, all.differences); }
  void visit(Answer& all) {
    (*this)(all.sparse.bins, all.sparse.extent, all.blank, all.tiles, all.opacity,
            all.lattice.counts, all.lattice.at_low, all.lattice.at_high, all.lattice.tones);
  }

  bool is_reading_ = false;
  size_t read_ = 0;
};

// For py::class_::def. A pickle is read into a copy of `blank`.
template <class Struct>
auto pickling(const Struct& blank) {
  return py::pickle(
      [](Struct copy) {
        Archive archive;
        archive(copy);
        return py::bytes(archive.bytes);
      },
      [blank](const py::bytes& state) {
        Struct filled = blank;
        Archive{state}(filled);
        return filled;
      });
}

}  // namespace tonewright::core::bindings
