#include "methods/window/window.hpp"

#include <numeric>

#include "apply/pipeline.hpp"
#include "core/errors.hpp"
#include "core/mirroring.hpp"
#include "methods/common/slope_limit.hpp"
#include "methods/warp/analysis.hpp"
#include "methods/window/lattice.hpp"
#include "methods/window/optimal_curve.hpp"
#include "methods/window/ranks.hpp"
#include "methods/window/sliding.hpp"
#include "runtime/per_worker.hpp"
#include "simd/kernels/byte_kernels.hpp"

namespace tonewright::core {
namespace {

// Up to this many real tones in a window, comparing them all beats sorting the block.
constexpr int max_compared_area = 63 * 63;
// Narrow enough for the columns' histograms to stay in the cache.
constexpr int64_t min_block_side = 384;
// So that a column's count fits 16 bits.
constexpr int max_planes = 64;
constexpr int max_sliding_levels = 512;

struct Task {
  const List<Source>& planes;
  const Levels& levels;
  const Windows& windows;
  const Destination& destination;
};

// Hands the pipeline the results of the block at hand.
template <class Tone>
struct Prepared final : Mapper<Tone> {
  struct Plan {
    Patch patch;
    List<Tone> values;
    std::optional<Tails> tails;
  };
  explicit Prepared(const Plan& plan) : plan(plan) {}

  void map(const Tone* tones, Tone* out, int64_t, int64_t y, int64_t x, int length) override {
    const Patch& patch = plan.patch;
    std::copy_n(&plan.values[(y - patch.top) * (patch.right - patch.left) + x - patch.left], length,
                out);
    if (const std::optional<Tails>& tails = plan.tails) {
      for (int i = 0; i < length; ++i) {
        if (tones[i] < tails->input.low || tones[i] > tails->input.high)
          out[i] = Tone(out[i] + tails->rise_at(tones[i]));
      }
    }
  }
  const Plan& plan;
};

template <class Tone>
class Worker {
  using Output = Pipeline<Tone>;

 public:
  explicit Worker(const Task& task)
      : task_(task),
        low_(task.windows.tails ? task.windows.tails->output.low : task.destination.low),
        high_(task.windows.tails ? task.windows.tails->output.high : task.destination.high),
        rounds_(!is_floating(task.destination.pixels.type)),
        block_(task.planes, task.windows.levels.range(), task.windows.chroma.is_from_white,
               task.windows.size),
        results_(task.planes.size()) {
    for (size_t plane = 0; plane < results_.size(); ++plane) {
      results_[plane].tails = task.windows.tails;
      outputs_.push_back(owned<Output>(task.planes[plane], task.destination, task.windows.chroma,
                                       owned<Prepared<Tone>>(results_[plane]), false));
    }
  }

  void run(const Patch& patch) {
    const Windows& windows = task_.windows;
    std::visit([&](const auto& rule) { this->fill(patch, rule); }, windows.rule);
    if (windows.chroma.is_from_white) {
      for (auto& result : results_) {
        for (Tone& value : result.values) value = Tone(high_ - (value - low_));
      }
    }
    for (auto& output : outputs_) output->run(patch);
  }

 private:
  template <class Rule>
  void fill(const Patch& patch, const Rule& rule) {
    if constexpr (std::is_same_v<Rule, OctmLimits> || std::is_same_v<Rule, Warp>) {
      if (task_.windows.is_blended) return blend(rule, patch);
    }
    load(patch);
    apply(rule);
  }

  void load(const Patch& patch) {
    block_.load(patch);
    for (auto& result : results_) {
      result.patch = patch;
      result.values.resize(patch.pixel_count());
    }
  }

  Tone* results(int plane, int y) { return &results_[plane].values[size_t(y) * block_.width]; }

  // Rounded while it is still a double.
  Tone finished(double value) const {
    value = std::min(std::max(value, low_), high_);
    if constexpr (is_byte<Tone>) return static_cast<Tone>(value + 0.5);  // NOLINT(*-roundings)
    return static_cast<Tone>(rounds_ && sizeof(Tone) == 4 ? std::floor(value + 0.5) : value);
  }

  Tone by_rank(const RankRule& rule, int32_t rank, int32_t total) const {
    total = std::max(total, 1);
    if (rule.targets.empty()) return finished(low_ + rank * (high_ - low_) / total);
    const auto& boundaries = rule.boundaries;
    const double share = static_cast<double>(rank) / total;
    return finished(rule.targets[std::lower_bound(boundaries.begin(), boundaries.end(), share) -
                                 boundaries.begin()]);
  }

  void apply(const RankRule& rule) {
    const int area = block_.area();
    // Nearly all windows are full, so their results are worth a table.
    for (auto rank = static_cast<int>(full_.size()); rank <= area && area <= UINT16_MAX; ++rank) {
      full_.push_back(by_rank(rule, rank, area));
    }
    const auto found = [&](int plane, int y, const auto* ranks, const auto* totals) {
      Tone* const out = results(plane, y);
      if constexpr (sizeof *ranks == 1) {
        byte_kernels().lookup(full_.data(), ranks, out, block_.width);
      } else {
        const Tone* const full = full_.data();
        const int known = full_.empty() ? -1 : area;
        for (int x = 0, width = block_.width; x < width; ++x) {
          out[x] = totals[x] == known ? full[ranks[x]] : by_rank(rule, ranks[x], totals[x]);
        }
      }
    };
    if constexpr (!is_byte<Tone>) {
      return area <= max_compared_area ? ranks_by_comparing(block_, found)
                                       : ranks_by_sorting(block_, found);
    } else if (area < 256 && block_.all_valid) {
      full_.resize(256);
      return ranks_by_comparing(block_, found);
    } else if (area <= UINT16_MAX) {
      return ranks_by_sliding(block_, found);
    }
    sweep([&](const auto& histogram) {
      return
          [&](int level) { return by_rank(rule, histogram.sum_through(level), histogram.total()); };
    });
  }

  void apply(const ClipRule& rule) {
    sweep([&](const auto& histogram) {
      const double total = histogram.total();
      const double limit = std::min(rule.clip_limit * total / histogram.levels(), total);
      const auto kept_through = [&histogram, limit](int level) {
        const auto whole = static_cast<int32_t>(limit);
        const ClippedSums sums = histogram.clipped_through(level, whole);
        return sums.kept + sums.cut * (limit - whole);
      };
      const double handed_back =
          (total - kept_through(histogram.levels() - 1)) / histogram.levels();
      return [this, kept_through, handed_back, total](int level) {
        return low_ + (kept_through(level) + handed_back * (level + 1)) * (high_ - low_) / total;
      };
    });
  }

  void apply(const OctmLimits& limits) {
    if (block_.area() <= max_narrow_area) return apply_optimal<int32_t>(limits);
    apply_optimal<int64_t>(limits);
  }

  void apply(const Warp& options) {
    List<double> counts(task_.levels.count()), curve(counts.size());
    sweep([&](const auto& histogram) {
      std::copy_n(histogram.counts(), counts.size(), counts.begin());
      design(options, counts.data(), curve.data());
      return [&](int level) { return curve[level]; };
    });
  }

  void design(const Warp& options, const double* counts, double* curve) {
    if (fractions_.empty()) fractions_ = task_.levels.fractions();
    const double total = std::accumulate(counts, counts + fractions_.size(), 0.0);
    draw_warp(counts, fractions_, total, options, {low_, high_}, curve);
    limit_slopes(curve, task_.levels, {low_, high_}, options.max_slope);
  }

  void design(const OctmLimits& limits, const double* counts, double* curve) {
    const OctmOptions options{limits, task_.levels.lag(), {low_, high_}};
    require(builder_.design(counts, task_.levels.count(), options, curve),
            "in some window, no curve meets the options");
  }

  template <class Rule>
  void blend(const Rule& rule, const Patch& patch) {
    const Source& source = task_.planes.front();
    const LatticeAxis down(source, 1, block_.window.rows, patch.top, patch.bottom);
    const LatticeAxis across(source, 2, block_.window.columns, patch.left, patch.right);
    load({patch.z, down.begin(), down.end(), across.begin(), across.end()});
    with_levels([&](const auto* level_of) {
      blend_windows(
          block_, level_of, task_.levels.count(), down, across,
          [&](const double* counts, double* curve) { design(rule, counts, curve); },
          [&](int y, int x, const auto& value_at) { map_pixel(y, x, value_at); });
    });
  }

  template <class Int>
  void apply_optimal(const OctmLimits& limits) {
    const OctmOptions options{limits, task_.levels.lag(), {low_, high_}};
    OptimalCurve<Int> optimal(task_.levels.count(), options);
    List<double> counts(task_.levels.count()), curve(counts.size());
    sweep_with<typename OptimalCurve<Int>::Count>([&](const auto& histogram) {
      const bool found = optimal.design(histogram.counts(), histogram.total());
      if (!found) {
        std::copy_n(histogram.counts(), counts.size(), counts.begin());
        design(limits, counts.data(), curve.data());
      }
      return [&, found](int level) { return found ? optimal.value_at(level) : curve[level]; };
    });
  }

  // design(histogram) returns a function from a level to its value.
  template <class Design>
  void sweep(Design&& design) {
    if (block_.area() <= UINT16_MAX) return sweep_with<uint16_t>(design);
    sweep_with<uint32_t>(design);
  }

  template <class Count, class Design>
  void sweep_with(Design&& design) {
    SlidingHistogram<Count> histogram(task_.levels.count());
    with_levels([&](const auto* level_of) {
      histogram.sweep(block_, level_of, [&](int y, int x) {
        if (histogram.total() > 0) map_pixel(y, x, design(histogram));
      });
    });
  }

  // Calls work(levels) with the level of each of the block's tones.
  template <class Work>
  void with_levels(Work&& work) {
    if constexpr (is_byte<Tone>) {
      work(block_.tones.data());
    } else {
      List<int32_t> level_of(block_.tones.size());
      task_.levels.bin(block_.tones.data(), level_of.data(), static_cast<int>(level_of.size()));
      work(level_of.data());
    }
  }

  template <class ValueAt>
  void map_pixel(int y, int x, const ValueAt& value_at) {
    for (int plane = 0; plane < block_.planes; ++plane) {
      const Tone& tone = block_.tones[block_.centre(plane, y, x)];
      if constexpr (std::is_same_v<decltype(value_at(0)), uint8_t>) {
        results(plane, y)[x] = value_at(tone);
      } else if constexpr (is_byte<Tone>) {
        results(plane, y)[x] = finished(value_at(tone));
      } else {
        int32_t level = 0;
        Tone fraction = 0;
        task_.levels.locate(&tone, &level, &fraction, 1);
        const double below = value_at(level);
        const double above = fraction > 0 ? value_at(level + 1) : below;
        results(plane, y)[x] = finished(below + fraction * (above - below));
      }
    }
  }

  const Task& task_;
  double low_, high_;
  bool rounds_;
  Block<Tone> block_;
  List<typename Prepared<Tone>::Plan> results_;
  List<Owned<Output>> outputs_;
  List<Tone> full_;
  List<double> fractions_;
  OctmCurveBuilder builder_;
};

}  // namespace

void Windows::check(int64_t planes) const {
  require(planes <= max_planes, "window= links at most 64 channels");
  for (const int side : {size.rows, size.columns})
    require(side > 0 && side % 2 == 1 && side <= max_window, "window must be odd, from 1 to 1023");
  if (const auto* const by_rank = std::get_if<RankRule>(&rule)) {
    return require(by_rank->boundaries.size() + 1 == std::max<size_t>(by_rank->targets.size(), 1),
                   "expected a boundary between each two targets");
  }
  require(levels.count() <= max_sliding_levels, "too many levels for a window");
  if (const auto* const limits = std::get_if<OctmLimits>(&rule)) return limits->check();
  if (const auto* const clipped = std::get_if<ClipRule>(&rule))
    require(clipped->clip_limit > 0, "clip_limit must be above 0");
}

void map_in_windows(const List<Source>& planes, const Windows& windows,
                    const Destination& destination) {
  const bool needs_levels = !std::holds_alternative<RankRule>(windows.rule) ||
                            windows.levels.are_bytes_of(planes.front().pixels.type);
  const Levels levels =
      needs_levels ? windows.levels : Levels(windows.levels.low(), windows.levels.high(), 2);
  const int window = std::max(windows.size.rows, windows.size.columns);
  const bool negates =
      windows.chroma.is_from_white && !stays_in_bytes(planes.front(), levels, destination);
  const Levels seen = negates ? negated(levels) : levels;
  const Task task{planes, seen, windows, destination};
  const Box& core = planes.front().core;
  // Blocks grow with the window, so that their margins stay a fixed part of the work.
  const int64_t side = std::max<int64_t>(min_block_side, 2 * window);
  const int64_t down = (core.length(1) + side - 1) / side,
                across = (core.length(2) + side - 1) / side;
  const int workers = workers_for(core.pixel_count() * std::min(window, 40));
  in_mapping_type(planes.front(), levels, destination, [&](auto tone) {
    PerWorker<Worker<decltype(tone)>> states(workers);
    parallel_for(core.length(0) * down * across, workers, [&](int64_t index, int worker) {
      const int64_t top = core.begin[1] + index / across % down * side;
      const int64_t left = core.begin[2] + index % across * side;
      states.get(worker, task)
          .run({core.begin[0] + index / across / down, top, std::min(top + side, core.end[1]), left,
                std::min(left + side, core.end[2])});
    });
  });
}

}  // namespace tonewright::core
