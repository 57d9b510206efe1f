#include "apply/pipeline.hpp"

namespace tonewright {

template <class Tone>
Pipeline<Tone>::Pipeline(const Source& source, const Destination& destination, const Chroma& chroma,
                         std::unique_ptr<Mapper<Tone>> mapper, bool descending)
    : source_(source),
      mapper_(std::move(mapper)),
      reader_(source, Infinities::valid),
      writer_(source, destination, !source.is_luma() && mapper_->stays_in_range()),
      recolouring_{destination.in_low,
                   destination.in_high,
                   destination.low,
                   destination.high,
                   destination.low + chroma.black * (destination.high - destination.low),
                   chroma.saturation},
      descending_(descending),
      joins_rows_(!mapper_->needs_positions() && destination.pixels.is_gapless()) {}

template <class Tone>
void Pipeline<Tone>::run(const Patch& patch) {
  for_each_run(joins_rows_ ? source_.joined(patch) : patch, run_length<Tone>,
               [&](int64_t y, int64_t x, int length) {
                 const Run<Tone> run = reader_.read(patch.z, y, x, length);
                 if (source_.is_luma()) {
                   mapper_->map(run.tones, mapped_, patch.z, y, x, length);
                   Tone* out[3];
                   for (int p = 0; p < 3; ++p) out[p] = writer_.buffer(p, run, patch.z, y, x);
                   saturate_infinities(run, mapped_, length);
                   recolour(run, out, length);
                 } else {
                   Tone* const out = writer_.buffer(0, run, patch.z, y, x);
                   mapper_->map(run.tones, out, patch.z, y, x, length);
                   saturate_infinities(run, out, length);
                 }
                 writer_.write(run, patch.z, y, x, length);
               });
}

template <class Tone>
void Pipeline<Tone>::recolour(const Run<Tone>& run, Tone* const out[3], int length) const {
  if constexpr (is_byte<Tone>) {
    colour_kernels().byte_recolour(run.planes, run.tones, mapped_, out, length, recolouring_);
  } else {
    colour_kernels_for<Tone>().recolour(run.planes, run.tones, mapped_, out, length, recolouring_);
  }
}

// To the ends of the output, which a curve need not reach.
template <class Tone>
void Pipeline<Tone>::saturate_infinities(const Run<Tone>& run, Tone* out, int length) const {
  for (int p = 0; run.has_infinities && p < source_.plane_count(); ++p) {
    for (int i = 0; i < length; ++i) {
      if (!std::isinf(run.planes[p][i])) continue;
      out[i] = Tone((run.planes[p][i] > 0) != descending_ ? recolouring_.high : recolouring_.low);
    }
  }
}

template class Pipeline<uint8_t>;
template class Pipeline<float>;
template class Pipeline<double>;

}  // namespace tonewright
