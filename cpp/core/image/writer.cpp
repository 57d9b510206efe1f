#include "core/image/writer.hpp"

#include <cstring>
#include <utility>

#include "runtime/platform.hpp"

namespace tonewright::core {

SampleWriter::SampleWriter(const Source& source, const Destination& destination)
    : source_(source),
      destination_(destination),
      out_(destination.pixels),
      kernels_(layout_kernels().of_size(size_of(out_.type))),
      is_plain_(!source.is_luma() && out_.has_plain_rows()),
      is_packed_(source.is_luma() && out_.is_packed()) {}

void SampleWriter::write(const StoredRun& run, int64_t z, int64_t y, int64_t x, int length) {
  if (is_plain_ && !run.valid) return;
  const char* slots[3] = {};
  for (int p = 0; p < source_.plane_count(); ++p) {
    const Samples out = out_.samples(z, y, x, source_.channel_of(p));
    char* results = buffer(p, run, z, y, x);
    if (run.valid && out.type == source_.pixels.type) {
      const char* const mapped = std::exchange(results, are_plain(out) ? out.data : results);
      kernels_.choose(mapped, run.stored[p], run.valid, results, length);
    }
    if (is_packed_) {
      slots[out_.slot_of(source_.channel_of(p))] = results;
    } else if (results != out.data) {
      copy_samples(plain_samples(results, out.type), out, length);
    }
  }
  if (!is_packed_) return;
  const View& alpha = carries_alpha(source_.pixels, out_) ? source_.pixels : out_;
  kernels_.merge(slots, alpha.packed_at(z, y, x), out_.packed_at(z, y, x),
                 static_cast<int>(out_.channels), length);
}

bool SampleWriter::carried_over(const Patch& patch) const {
  const View& in = source_.pixels;
  if (source_.is_luma() || in.type != out_.type) return false;
  for_each_run(patch, long_run, [&](int64_t y, int64_t x, int length) {
    copy_samples(in.samples(patch.z, y, x, source_.channel),
                 out_.samples(patch.z, y, x, source_.channel), length);
  });
  return true;
}

template <class Tone>
Writer<Tone>::Writer(const Source& source, const Destination& destination, bool in_range)
    : source_(source),
      destination_(destination),
      are_final_(is_work_type_of<Tone>(destination.pixels.type) && !destination.mix &&
                 (is_integer<Tone> || (in_range && !destination.nodata &&
                                       source.pixels.type == destination.pixels.type))),
      samples_(source, destination) {}

template <class Tone>
Tone* Writer<Tone>::buffer(int plane, const Run<Tone>& run, int64_t z, int64_t y, int64_t x) {
  return reinterpret_cast<Tone*>(are_final_ ? samples_.buffer(plane, run, z, y, x)
                                            : results_[plane].bytes);
}

template <class Tone>
void Writer<Tone>::write(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
  for (int p = 0; p < source_.plane_count(); ++p) {
    char* const out = samples_.buffer(p, run, z, y, x);
    auto* const results = reinterpret_cast<Tone*>(results_[p].bytes);
    if (const std::optional<Mix>& mix = destination_.mix) {
      mix_kernel_for<Tone>()(
          run.planes[p], results, length,
          mix->rule({destination_.low, destination_.high}, !is_floating(destination_.pixels.type)));
    }
    if constexpr (is_integer<Tone>) {
      if (!is_work_type_of<Tone>(destination_.pixels.type)) {
        std::copy_n(results, length, out);
      } else if (!are_final_) {
        std::memcpy(out, results, length * sizeof(Tone));
      }
      samples_.avoid_nodata<Tone>(out, length);
    } else if (!are_final_) {
      convert(run, p, out, length);
    }
  }
  samples_.write(run, z, y, x, length);
}

template <class Tone>
void Writer<Tone>::convert(const Run<Tone>& run, int plane, char* out, int length) {
  if constexpr (!is_integer<Tone>) {
    const PixelType type = destination_.pixels.type;
    const Range bounds = destination_.bounds();
    const StoreRule rule{bounds.low, bounds.high, destination_.nodata.has_value(),
                         destination_.nodata.value_or(0), destination_.substitute};
    const auto store = kernels_for<Tone>().store;
    auto* const results = reinterpret_cast<Tone*>(results_[plane].bytes);
    if (!run.valid || type == source_.pixels.type) return store(results, out, type, length, rule);

    const Tone* const before = run.planes[plane];
    for (int i = 0; i < length; ++i) {
      if (run.valid[i]) continue;
      results[i] =
          Tone(destination_.low + (before[i] - destination_.in_low) * destination_.scale());
    }
    store(results, out, type, length, rule);
    // NaN and nodata are exempt from the rule. An integer type has only nodata to stand for NaN.
    const double no_number =
        is_floating(type) ? not_a_number : destination_.nodata.value_or(destination_.low);
    double marks[run_length<Tone>];
    uint8_t unmarked[run_length<Tone>];
    for (int i = 0; i < length; ++i) {
      const bool is_nodata = source_.nodata && before[i] == Tone(*source_.nodata);
      unmarked[i] = !is_nodata && !std::isnan(before[i]);
      marks[i] = is_nodata ? rule.nodata : no_number;
    }
    RunBuffer stored;
    kernels_for<double>().store(marks, stored.bytes, type, length,
                                {-infinite, infinite, false, 0, 0});
    layout_kernels().of_size(size_of(type)).choose(out, stored.bytes, unmarked, out, length);
  }
}

template class Writer<uint8_t>;
template class Writer<uint16_t>;
template class Writer<float>;
template class Writer<double>;

}  // namespace tonewright::core
