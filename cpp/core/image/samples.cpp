#include "core/image/samples.hpp"
#include "runtime/platform.hpp"

#include "simd/kernels/arithmetic.hpp"
#include "simd/kernels/real_kernels.hpp"

namespace tonewright::core {
namespace {

template <class Sample>
void copy_sized(Samples from, Samples to, int length) {
  const auto each = [&](auto ordered) {
    TW_UNROLL(4)
    for (int i = 0; i < length; ++i) {
      write_unaligned<Sample>(to.data + i * to.stride,
                              ordered(read_unaligned<Sample>(from.data + i * from.stride)));
    }
  };
  if (from.swapped != to.swapped) {
    each([](Sample sample) { return reverse_bytes(sample) >> (64 - 8 * sizeof(Sample)); });
  } else if (from.stride == sizeof(Sample) && to.stride == sizeof(Sample)) {
    std::memmove(to.data, from.data, length * sizeof(Sample));
  } else {
    each([](Sample sample) { return sample; });
  }
}

}  // namespace

void copy_samples(const Samples& from, const Samples& to, int length) {
  const int size = size_of(from.type);
  if (size == 1) return copy_sized<uint8_t>(from, to, length);
  if (size == 2) return copy_sized<uint16_t>(from, to, length);
  (size == 4 ? copy_sized<uint32_t> : copy_sized<uint64_t>)(from, to, length);
}

void load_doubles(Samples samples, double* values, int length) {
  constexpr int batch = 512;
  uint64_t buffer[batch];
  for (int done = 0; done < length; done += batch) {
    const int part = lesser(batch, length - done);
    Samples rest = samples;
    rest.data += done * samples.stride;
    kernels_for<double>().load(made_plain(rest, buffer, part), samples.type, values + done, part);
  }
}

}  // namespace tonewright::core
