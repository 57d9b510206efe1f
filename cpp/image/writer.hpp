// Writes runs of results to an output of any layout, and carries invalid pixels over.
#pragma once

#include "image/reader.hpp"

namespace tonewright {

struct Destination {
  View pixels;  // shaped like the source; may be the source itself
  double low = 0, high = 255;
  // The input values that correspond to `low` and `high`. When the type changes, pixels that are
  // left alone go over on this straight line.
  double in_low = 0, in_high = 255;
  // The source's nodata in this type, and what a valid pixel gets in its place.
  std::optional<double> nodata;
  double substitute = 0;

  double scale() const { return (high - low) / (in_high - in_low); }
};

// Byte for byte between runs of one type, since no lane holds every value exactly. Skips the
// samples where `skipped`, if given, is not 0.
void copy_samples(const Samples& from, const Samples& to, const uint8_t* skipped, int length);

template <class Tone>
class Writer {
 public:
  Writer(const Source& source, const Destination& destination)
      : source_(source), destination_(destination) {}

  // Where to put a plane's results before calling write: if possible, the output itself.
  Tone* buffer(int plane, const Run<Tone>& run, int64_t z, int64_t y, int64_t x);

  // Rounds, saturates and stores the buffers.
  void write(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length);

 private:
  bool writes_through(const Run<Tone>& run) const;
  uint8_t* bytes_at(int64_t z, int64_t y, int64_t x, int64_t channel) const;

  void write_bytes(const Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length);
  void write_reals(const Run<Tone>& run, int plane, int64_t z, int64_t y, int64_t x, int length);

  const Source& source_;
  const Destination& destination_;
  alignas(64) Tone results_[3][run_length<Tone>];
};

}  // namespace tonewright
