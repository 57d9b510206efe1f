// Mappers that turn a run of tones into new tones by one curve. Workers share a Plan.
#pragma once

#include "apply/pipeline.hpp"

namespace tonewright {

// For types with too many values for a table.
template <class Tone>
class Interpolator final : public Mapper<Tone> {
 public:
  struct Plan {
    explicit Plan(const Curve& curve) : levels(curve.levels) {
      values.reserve(levels.count() + 1);
      values.assign(curve.row(0), curve.row(1));
      values.push_back(values.back());
    }
    const Levels& levels;
    std::vector<Tone> values;
  };

  explicit Interpolator(const Plan& plan) : plan_(plan) {}

  void map(const Tone* tones, Tone* out, int64_t, int64_t, int64_t, int length) override {
    int32_t levels[run_length<Tone>];
    Tone fractions[run_length<Tone>];
    plan_.levels.locate(tones, levels, fractions, length);
    kernels_for<Tone>().interpolate(plan_.values.data(), levels, fractions, out, length);
  }

 private:
  const Plan& plan_;
};

// A curve's result for each value of an integer type of at most 16 bits. Rounded here, in double,
// it is the same in every lane.
class Entries {
 public:
  Entries(const Curve& curve, PixelType in, PixelType out)
      : levels(every_value(curve.levels, in)), curve_(curve), rounds_(!is_floating(out)) {}

  double finished(double value) const {
    value = curve_.output.clamped(value);
    return rounds_ ? std::floor(value + 0.5) : value;
  }

  template <class Entry>
  std::vector<Entry> table() const {
    std::vector<Entry> entries(levels.count());
    const bool is_ready = curve_.levels.are_even() && curve_.levels.range() == levels.range() &&
                          curve_.levels.count() == levels.count();
    CurveReader value_at(curve_);
    for (int k = 0; k < levels.count(); ++k) {
      entries[k] = Entry(finished(is_ready ? curve_.values[k] : value_at(levels.low() + k)));
    }
    return entries;
  }

  const Curve& curve() const { return curve_; }
  // Not for an image with far fewer tones than the table would have entries.
  bool repay_a_table(int64_t tones) const {
    return levels.count() <= std::max<int64_t>(4 * tones, 256);
  }

  const Levels levels;

 private:
  const Curve& curve_;
  bool rounds_;
};

template <class Tone>
class TableMapper final : public Mapper<Tone> {
 public:
  struct Plan {
    Plan(const Entries& entries, int64_t tones)
        : entries(entries),
          table(entries.repay_a_table(tones) ? entries.table<Tone>() : std::vector<Tone>{}) {}
    const Entries& entries;
    std::vector<Tone> table;
  };

  explicit TableMapper(const Plan& plan) : plan_(plan) {}

  void map(const Tone* tones, Tone* out, int64_t, int64_t, int64_t, int length) override {
    const Entries& entries = plan_.entries;
    if constexpr (is_byte<Tone>) {
      byte_kernels().lookup(plan_.table.data(), tones, out, length);
    } else if (plan_.table.empty()) {
      CurveReader value_at(entries.curve());
      for (int i = 0; i < length; ++i) out[i] = Tone(entries.finished(value_at(tones[i])));
    } else {
      int32_t levels[run_length<Tone>];
      entries.levels.bin(tones, levels, length);
      for (int i = 0; i < length; ++i) out[i] = plan_.table[levels[i]];
    }
  }

 private:
  const Plan& plan_;
};

}  // namespace tonewright
