#include "apply/pipeline.hpp"

namespace tonewright::core {

template <class Tone>
Pipeline<Tone>::Pipeline(const Source& source, const Destination& destination, const Chroma& chroma,
                         Owned<Mapper<Tone>> mapper, bool descending)
    : source_(source),
      out_(destination.pixels),
      mapper_(std::move(mapper)),
      relies_on_mapper_(mapper_->is_self_reliant()),
      reader_(source, relies_on_mapper_ ? Infinities::unchecked : Infinities::valid),
      writer_(source, destination, relies_on_mapper_ || source.is_luma()),
      recoloring_{destination.in_low,
                  destination.in_high,
                  destination.low,
                  destination.high,
                  destination.scale(),
                  destination.in_low + chroma.black * (destination.in_high - destination.in_low),
                  chroma.saturation,
                  chroma.span * (destination.in_high - destination.in_low),
                  source.luma_weights,
                  !is_floating(source.pixels.type),
                  destination.holds_input,
                  chroma.is_linear},
      descending_(descending),
      is_from_white_(chroma.is_from_white),
      joins_rows_(!mapper_->needs_positions() && destination.pixels.is_gapless()) {
  if (source.is_luma()) return;
  prefetcher_.follow(source, source.pixels);
  prefetcher_.follow(source, destination.pixels);
}

template <class Tone>
void Pipeline<Tone>::run(const Patch& patch) {
  const Patch rows = joins_rows_ ? source_.joined(patch) : patch;
  const auto visit = [&](int64_t y, int64_t x, int length) { map_run(patch.z, y, x, length); };
  for_each_run_to_write(reader_, writer_.samples(), rows, relies_on_mapper_, run_length<Tone>,
                        visit);
}

template <class Tone>
void Pipeline<Tone>::map_run(int64_t z, int64_t y, int64_t x, int length) {
  const Run<Tone> run = reader_.read(z, y, x, length);
  Tone* const mapped = source_.is_luma() ? mapped_ : writer_.buffer(0, run, z, y, x);
  const auto map_slice = [&](int first, int count) {
    mapper_->map(run.tones + first, mapped + first, z, y, x + first, count);
  };
  if (run.is_only_assumed) {
    source_.confirm(mapper_->map_as_assumed(run.tones, mapped, length));
  } else if (relies_on_mapper_) {
    map_slice(0, length);
  } else {
    prefetcher_.alongside(z, y, x, length, map_slice);
  }
  saturate_infinities(run, mapped, length);
  if (source_.is_luma()) recolor(run, z, y, x, length);
  writer_.write(run, z, y, x, length);
}

template <class Tone>
void Pipeline<Tone>::recolor(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length) {
  Tone* results[3];
  for (int p = 0; p < 3; ++p) results[p] = writer_.buffer(p, run, z, y, x);
  Recoloring how = recoloring_;
  how.is_inside &= !run.has_infinities;
  how.in = row_after(source_.pixels, z, y, x);
  how.out = row_after(out_, z, y, x);
  const auto move_colors = color_kernels_for<Tone>().recolor;
  if (!is_from_white_) return move_colors(run.planes, run.tones, mapped_, results, length, how);
  const auto invert = [length](const Tone* from, Tone* to, double low, double high) {
    using Real = std::conditional_t<is_integer<Tone>, float, Tone>;
    const auto bottom = Real(low), top = Real(high);
    constexpr auto rounding = Real(is_integer<Tone> ? 0.5 : 0);
    for (int i = 0; i < length; ++i)
      to[i] = Tone(top - (std::min(std::max(Real(from[i]), bottom), top) - bottom) + rounding);
  };
  Tone inverted[4][run_length<Tone>];
  for (int p = 0; p < 4; ++p)
    invert(p < 3 ? run.planes[p] : run.tones, inverted[p], how.in_low, how.in_high);
  invert(mapped_, mapped_, how.low, how.high);
  const Tone* const planes[3] = {inverted[0], inverted[1], inverted[2]};
  move_colors(planes, inverted[3], mapped_, results, length, how);
  for (Tone* const result : results) invert(result, result, how.low, how.high);
}

// To the ends of the output, which a curve need not reach.
template <class Tone>
void Pipeline<Tone>::saturate_infinities(const Run<Tone>& run, Tone* out, int length) const {
  for (int p = 0; run.has_infinities && p < source_.plane_count(); ++p) {
    for (int i = 0; i < length; ++i) {
      if (!std::isinf(run.planes[p][i])) continue;
      out[i] = Tone((run.planes[p][i] > 0) != descending_ ? recoloring_.high : recoloring_.low);
    }
  }
}

template class Pipeline<uint8_t>;
template class Pipeline<uint16_t>;
template class Pipeline<float>;
template class Pipeline<double>;

}  // namespace tonewright::core
