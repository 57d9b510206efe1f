// Read, map, recolour, write: the way from a Source to a Destination for any mapper.
#pragma once

#include "image/levels.hpp"
#include "image/writer.hpp"
#include "model/curve.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright {

// A Mapper is made from its Mapper::Plan, once for each worker, and has
//     void map(const Tone* tones, Tone* out, int64_t z, int64_t y, int64_t x, int length)
// where `out` may be `tones`. It sees the tones of invalid pixels too; those results are dropped.
template <class Tone, class Mapper>
class Pipeline {
 public:
  Pipeline(const Source& source, const Destination& destination, const Chroma& chroma,
           const typename Mapper::Plan& plan, bool descending)
      : source_(source),
        reader_(source, Infinities::valid),
        writer_(source, destination),
        mapper_(plan),
        recolouring_{destination.in_low,
                     destination.in_high,
                     destination.low,
                     destination.high,
                     destination.low + chroma.black * (destination.high - destination.low),
                     chroma.saturation},
        descending_(descending) {}

  void run(const Patch& patch) {
    for_each_run(patch, run_length<Tone>, [&](int64_t y, int64_t x, int length) {
      const Run<Tone> run = reader_.read(patch.z, y, x, length);
      if (source_.is_luma()) {
        mapper_.map(run.tones, mapped_, patch.z, y, x, length);
        Tone* out[3];
        for (int p = 0; p < 3; ++p) out[p] = writer_.buffer(p, run, patch.z, y, x);
        saturate_infinities(run, mapped_, length);
        recolour(run, out, length);
      } else {
        Tone* const out = writer_.buffer(0, run, patch.z, y, x);
        mapper_.map(run.tones, out, patch.z, y, x, length);
        saturate_infinities(run, out, length);
      }
      writer_.write(run, patch.z, y, x, length);
    });
  }

 private:
  void recolour(const Run<Tone>& run, Tone* const out[3], int length) const {
    if constexpr (is_byte<Tone>) {
      colour_kernels().byte_recolour(run.planes, run.tones, mapped_, out, length, recolouring_);
    } else {
      colour_kernels_for<Tone>().recolour(run.planes, run.tones, mapped_, out, length,
                                          recolouring_);
    }
  }

  // To the ends of the output, which a curve need not reach.
  void saturate_infinities(const Run<Tone>& run, Tone* out, int length) const {
    for (int p = 0; !run.finite && p < source_.plane_count(); ++p) {
      for (int i = 0; i < length; ++i) {
        if (!std::isinf(run.planes[p][i])) continue;
        out[i] = Tone((run.planes[p][i] > 0) != descending_ ? recolouring_.high : recolouring_.low);
      }
    }
  }

  const Source& source_;
  Reader<Tone> reader_;
  Writer<Tone> writer_;
  Mapper mapper_;
  Recolouring recolouring_;
  bool descending_;
  alignas(64) Tone mapped_[run_length<Tone>];
};

// `cost` is that of a pixel, in the units of workers_for.
template <class Tone, class Mapper>
void run_pipeline(const Source& source, const Destination& destination, const Chroma& chroma,
                  const typename Mapper::Plan& plan, bool descending, int cost) {
  const int workers = workers_for(source.core.pixel_count() * cost * source.plane_count());
  PerWorker<Pipeline<Tone, Mapper>> pipelines(workers);
  parallel_patches(source.core, workers, [&](const Patch& patch, int worker) {
    pipelines.get(worker, source, destination, chroma, plan, descending).run(patch);
  });
}

// Calls work(Tone{}) with the narrowest lane that serves these levels and this destination.
template <class Work>
void in_mapping_lane(const Source& source, const Levels& levels, const Destination& destination,
                     Work&& work) {
  const PixelType in = source.pixels.type, out = destination.pixels.type;
  const bool whole_bytes = destination.in_low == 0 && destination.in_high == 255 &&
                           destination.low == 0 && destination.high == 255;
  in_lane(levels.are_bytes_of(in) && out == PixelType::uint8 && whole_bytes,
          levels.suit_float(in) && Levels(destination.low, destination.high, 2, 0).suit_float(out),
          work);
}

}  // namespace tonewright
