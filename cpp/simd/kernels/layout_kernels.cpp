#include "simd/kernels/layout_kernels.hpp"

#include "simd/vector.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Pixels of four channels need no primitive: the compiler vectorises them well.
template <class Sample, int channels>
constexpr int pixel_lanes = channels == 3 && sizeof(Sample) < 8 ? Vector::rgb_lanes<Sample> : 1;

template <class Sample, int channels>
void split_into(const char* __restrict pixels, char* __restrict first, char* __restrict second,
                char* __restrict third, int length) {
  for_each_vector_overlapping<pixel_lanes<Sample, channels>>(length, [&](auto vector, int64_t i) {
    using V = decltype(vector);
    const int64_t at = i * int64_t{sizeof(Sample)};
    typename V::template Channel<Sample> rgb[3];
    V::template load_rgb<Sample>(pixels + channels * at, rgb);
    write_unaligned(first + at, rgb[0]);
    write_unaligned(second + at, rgb[1]);
    write_unaligned(third + at, rgb[2]);
  });
}

template <class Sample>
void split(const char* pixels, int channels, char* const planes[3], int length) {
  (channels == 4 ? split_into<Sample, 4> : split_into<Sample, 3>)(pixels, planes[0], planes[1],
                                                                  planes[2], length);
}

template <class Sample, int channels>
void merge_from(const char* first, const char* second, const char* third, const char* rest,
                char* pixels, int length) {
  for_each_vector_overlapping<pixel_lanes<Sample, channels>>(length, [&](auto vector, int64_t i) {
    using V = decltype(vector);
    using Channel = typename V::template Channel<Sample>;
    const int64_t at = i * int64_t{sizeof(Sample)};
    const Channel rgb[3] = {read_unaligned<Channel>(first + at),
                            read_unaligned<Channel>(second + at),
                            read_unaligned<Channel>(third + at)};
    if constexpr (channels == 4) {
      const int64_t last = 4 * at + 3 * sizeof(Sample);
      write_unaligned(pixels + last, read_unaligned<Sample>(rest + last));
    }
    V::template store_rgb<Sample>(pixels + channels * at, rgb);
  });
}

template <class Sample>
void merge(const char* const planes[3], const char* rest, char* pixels, int channels, int length) {
  (channels == 4 ? merge_from<Sample, 4> : merge_from<Sample, 3>)(planes[0], planes[1], planes[2],
                                                                  rest, pixels, length);
}

template <class Sample>
void choose(const char* results, const char* before, const uint8_t* valid, char* out, int length) {
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    const auto result = read_unaligned<Sample>(results + i * sizeof(Sample));
    const auto kept = read_unaligned<Sample>(before + i * sizeof(Sample));
    write_unaligned(out + i * sizeof(Sample), valid[i] == 0 ? kept : result);
  }
}

void keep_flagged(const uint8_t* flags, bool wanted, const uint8_t* earlier, uint8_t* valid,
                  int length) {
  const uint8_t flip = wanted ? 0 : 1;
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) valid[i] = earlier[i] & (lesser<uint8_t>(flags[i], 1) ^ flip);
}

template <class Sample>
constexpr SizedKernels sized{split<Sample>, merge<Sample>, choose<Sample>};

}  // namespace

TW_DEFINE_KERNELS(LayoutKernels, layout_kernels){
    {sized<uint8_t>, sized<uint16_t>, sized<uint32_t>, sized<uint64_t>}, keep_flagged};

}  // namespace tonewright::core::TW_TARGET
