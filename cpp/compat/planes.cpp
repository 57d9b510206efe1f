#include "compat/planes.hpp"

#include <mutex>

#include "core/errors.hpp"
#include "histogram/byte_counter.hpp"
#include "runtime/per_worker.hpp"
#include "simd/kernels/layout_kernels.hpp"

namespace tonewright::core::compat {
namespace {

constexpr int buffer_bytes = 4096, longest_plain_run = 1 << 15;

class RunVisitor {
 public:
  RunVisitor(const View& in, const View* out, int64_t channels, int worker,
             FunctionView<void(const PlaneRun&)> visit)
      : in_(in), out_(out), channels_(channels), worker_(worker), visit_(visit) {}

  void visit(Patch patch) {
    const View& out = out_ ? *out_ : in_;
    if (patch.right - patch.left == in_.shape[2] && in_.is_gapless() && out.is_gapless())
      patch = {patch.z, patch.top, patch.top + 1, 0, patch.pixel_count()};
    const int longest = in_.has_plain_rows() && out.has_plain_rows()
                            ? longest_plain_run
                            : buffer_bytes / std::max(size_of(in_.type), size_of(out.type));
    // Channels that lie apart are visited one by one, and others together.
    const bool are_apart = std::abs(in_.channel_stride) > std::abs(in_.strides[2]);
    const int64_t together = are_apart ? 1 : channels_;
    for (int64_t first = 0; first < channels_; first += together) {
      for_each_run(patch, longest, [&](int64_t y, int64_t x, int length) {
        visit_channels(first, together, patch.z, y, x, length);
      });
    }
  }

 private:
  void visit_channels(int64_t first, int64_t count, int64_t z, int64_t y, int64_t x, int length) {
    char* const samples[3] = {buffers_[0], buffers_[1], buffers_[2]};
    char* const results[3] = {buffers_[3], buffers_[4], buffers_[5]};
    const auto is_packed = [&](const View& view) {
      return count == 3 && view.is_packed() && view.channel_stride > 0;
    };
    const bool splits = is_packed(in_), merges = out_ && is_packed(*out_);
    const auto kernels = [](const View& view) {
      return layout_kernels().of_size(size_of(view.type));
    };
    if (splits) kernels(in_).split(in_.at(z, y, x), int(in_.channels), samples, length);
    for (int64_t channel = first; channel < first + count; ++channel) {
      PlaneRun run{z * channels_ + channel, nullptr, nullptr, length, worker_};
      run.in =
          splits ? samples[channel] : made_plain(in_.samples(z, y, x, channel), samples[0], length);
      if (!out_) {
        visit_(run);
        continue;
      }
      const Samples target = out_->samples(z, y, x, channel);
      run.out = merges ? results[channel] : are_plain(target) ? target.data : results[0];
      visit_(run);
      if (!merges && run.out != target.data)
        copy_samples(plain_samples(run.out, target.type), target, length);
    }
    if (!merges) return;
    char* const pixels = out_->at(z, y, x);
    kernels(*out_).merge(results, pixels, pixels, int(out_->channels), length);
  }

  const View& in_;
  const View* out_;
  int64_t channels_;
  int worker_;
  FunctionView<void(const PlaneRun&)> visit_;
  alignas(64) char buffers_[6][buffer_bytes];
};

}  // namespace

void for_each_plane_run(const View& in, const View* out, int64_t channels, int workers,
                        FunctionView<void(const PlaneRun&)> visit) {
  parallel_patches({{}, in.shape}, workers, [&](const Patch& patch, int worker) {
    RunVisitor(in, out, channels, worker, visit).visit(patch);
  });
}

List<SampleBounds> bounds_of_planes(const View& in, bool checks_finite) {
  const int workers = workers_for(in.pixel_count() * in.channels * size_of(in.type) / 16);
  const int64_t planes = in.shape[0] * in.channels;
  List<SampleBounds> bounds(workers * planes, {infinite, -infinite, checks_finite});
  const SampleKernels& kernels = sample_kernels();
  for_each_plane_run(in, nullptr, in.channels, workers, [&](const PlaneRun& run) {
    kernels.widen_bounds(run.in, in.type, run.length, bounds[run.worker * planes + run.plane]);
  });
  for (int64_t k = planes; k < workers * planes; ++k) {
    SampleBounds& all = bounds[k % planes];
    all = {std::min(all.low, bounds[k].low), std::max(all.high, bounds[k].high),
           all.are_finite && bounds[k].are_finite};
  }
  bounds.resize(planes);
  return bounds;
}

List<double> count_planes(const View& in, int64_t channels) {
  // One worker's, for one channel. It is emptied when the slice changes.
  struct Counter {
    explicit Counter(int64_t expected) : bytes(expected) {}
    ByteCounter bytes;
    int64_t plane = -1;
  };
  const int workers = workers_for(in.pixel_count() * channels);
  const int64_t expected = std::min(in.shape[1] * in.shape[2], in.pixel_count() / workers);
  List<double> counts(in.shape[0] * channels * 256);
  std::mutex mutex;
  const auto move_to_plane = [&](Counter& counter, int64_t plane) {
    const std::lock_guard lock(mutex);
    if (counter.plane >= 0) counter.bytes.move_to(&counts[counter.plane * 256]);
    counter.bytes.start_patch();
    counter.plane = plane;
  };
  require(in.shape[1] * in.shape[2] <= UINT32_MAX, "an image must have under 2**32 pixels");
  PerWorker<Counter> counters(int(workers * channels));
  for_each_plane_run(in, nullptr, channels, workers, [&](const PlaneRun& run) {
    Counter& counter = counters.get(int(run.worker * channels + run.plane % channels), expected);
    if (counter.plane != run.plane) move_to_plane(counter, run.plane);
    counter.bytes.add(reinterpret_cast<const uint8_t*>(run.in), run.length, run.length, 1);
  });
  counters.for_each([&](Counter& counter) { move_to_plane(counter, -1); });
  return counts;
}

void look_up_planes(const View& in, const List<Table>& tables, int64_t channels, const View& out) {
  List<Transfer> transfers;
  for (const Table& table : tables) transfers.emplace_back(table, in.type, out.type);
  const double cost = double(in.pixel_count() * channels) * transfers[0].cost();
  for_each_plane_run(in, &out, channels, workers_for(int64_t(cost)), [&](const PlaneRun& run) {
    transfers[run.plane % transfers.size()].map(run.in, run.out, run.length);
  });
}

void blend_rows(const uint8_t* from, const uint8_t* to, float weight, uint8_t* out,
                int64_t length) {
  const int64_t runs = (length + longest_plain_run - 1) / longest_plain_run;
  parallel_for(runs, workers_for(length / 2), [&](int64_t run, int) {
    const int64_t at = run * longest_plain_run;
    sample_kernels().blend(from + at, to + at, weight, out + at,
                           int(std::min<int64_t>(longest_plain_run, length - at)));
  });
}

}  // namespace tonewright::core::compat
