// Reads runs of a Source as contiguous tones, whatever its layout.
//
// Pixels travel in one of three lanes, the type `Tone`: uint8_t for 8-bit images, float for types
// that it holds exactly, and double for the rest.
#pragma once

#include <type_traits>

#include "image/source.hpp"
#include "kernels/byte_kernels.hpp"
#include "kernels/colour_kernels.hpp"
#include "kernels/real_kernels.hpp"

namespace tonewright {

template <class Tone>
inline constexpr bool is_byte = std::is_same_v<Tone, uint8_t>;

// Short enough for all of a run's buffers to stay in the first-level cache.
template <class Tone>
inline constexpr int run_length = is_byte<Tone> ? 2048 : 512;

// Calls work(Tone{}) with the narrowest lane allowed.
template <class Work>
void in_lane(bool bytes_suffice, bool floats_suffice, Work&& work) {
  if (bytes_suffice) return work(uint8_t{});
  if (floats_suffice) return work(float{});
  work(double{});
}

template <class Tone>
struct Run {
  const Tone* tones;
  const Tone* planes[3];  // red, green and blue; or just the tones
  const uint8_t* valid;   // 0 or 1 for each pixel, or null if all are valid
  bool finite;            // whether the run is free of NaN and infinities
};

// Infinities take no part in statistics, but they are mapped.
enum class Infinities { invalid, valid };

template <class Tone>
class Reader {
 public:
  Reader(const Source& source, Infinities infinities) : source_(source), infinities_(infinities) {}

  // At most run_length<Tone> pixels, good until the next call.
  Run<Tone> read(int64_t z, int64_t y, int64_t x, int length);

  // Like read, but without luma.
  Run<Tone> read_planes(int64_t z, int64_t y, int64_t x, int length);

 private:
  void load(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length);
  static const uint8_t* contiguous_bytes(const Samples& samples, uint8_t* buffer, int length);

  // A colour pixel is valid only if all three of its samples are.
  void find_valid(Run<Tone>& run, int64_t z, int64_t y, int64_t x, int length);

  const Source& source_;
  Infinities infinities_;
  alignas(64) Tone planes_[3][run_length<Tone>];
  alignas(64) Tone luma_[run_length<Tone>];
  alignas(64) uint8_t valid_[run_length<Tone>];
  alignas(64) uint8_t flags_[run_length<Tone>];
};

}  // namespace tonewright
