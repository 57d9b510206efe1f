#include "kernels/count_kernels.hpp"

#include "kernels/arithmetic.hpp"

namespace tonewright::TW_TARGET {
namespace {

void count_bytes(const uint8_t* in, int64_t row_stride, int64_t width, int64_t height,
                 uint32_t* __restrict tables) {
  for (int64_t y = 0; y < height; ++y) {
    const uint8_t* const row = in + y * row_stride;
    int64_t x = 0;
    for (; x + byte_copies <= width; x += byte_copies) {
      for (int copy = 0; copy < byte_copies; ++copy) {
        ++(tables + copy * byte_copy_stride)[row[x + copy]];
      }
    }
    for (; x < width; ++x) ++tables[x % byte_copies * byte_copy_stride + row[x]];
  }
}

void count_levels(const int32_t* __restrict levels, int length, uint32_t* __restrict tables,
                  int64_t stride) {
  int i = 0;
  for (; i + level_copies <= length; i += level_copies) {
    for (int copy = 0; copy < level_copies; ++copy) ++(tables + copy * stride)[levels[i + copy]];
  }
  for (; i < length; ++i) ++tables[levels[i]];
}

void widen(const uint8_t* __restrict in, int32_t* __restrict levels, int length) {
  for (int i = 0; i < length; ++i) levels[i] = in[i];
}

void route(int32_t* __restrict levels, int length, const uint8_t* gate, int32_t offset,
           const uint8_t* valid, int32_t unused) {
  for (int i = 0; gate && i < length; ++i) levels[i] += offset & -gate[i];
  for (int i = 0; valid && i < length; ++i) levels[i] = unused ^ ((unused ^ levels[i]) & -valid[i]);
}

template <int copies>
void fold_copies(const uint32_t* tables, int64_t stride, int length, int64_t* __restrict totals) {
  for (int level = 0; level < length; ++level) {
    uint32_t sum = 0;
    for (int copy = 0; copy < copies; ++copy) sum += tables[copy * stride + level];
    totals[level] += sum;
  }
}

void fold(const uint32_t* tables, int copies, int64_t stride, int length, int64_t* totals) {
  if (copies == byte_copies) return fold_copies<byte_copies>(tables, stride, length, totals);
  if (copies == level_copies) return fold_copies<level_copies>(tables, stride, length, totals);
  fold_copies<1>(tables, stride, length, totals);
}

}  // namespace

TW_DEFINE_KERNELS(CountKernels, count_kernels){count_bytes, count_levels, widen, route, fold};

}  // namespace tonewright::TW_TARGET
