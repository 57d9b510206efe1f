#include "apply/lookup.hpp"

#include <cstring>
#include <stdexcept>

#include "image/patches.hpp"
#include "kernels/byte_kernels.hpp"

namespace tonewright {
namespace {

using LookupRun = void (*)(Samples in, Table table, Samples out, int64_t length);

template <class Index, int entry_size>
void lookup_run(Samples in, Table table, Samples out, int64_t length) {
  const auto each = [&](auto entry_of) {
#pragma GCC unroll 4
    for (int64_t i = 0; i < length; ++i) {
      Index value;
      std::memcpy(&value, in.data + i * in.stride, sizeof value);
      std::memcpy(out.data + i * out.stride, table.entries + entry_of(value) * entry_size,
                  entry_size);
    }
  };
  if (table.first == 0 && std::is_unsigned_v<Index> && table.length >> (8 * sizeof(Index)) != 0) {
    return each([](Index value) { return int64_t{value}; });
  }
  each([&](Index value) { return std::clamp<int64_t>(value - table.first, 0, table.length - 1); });
}

void lookup_contiguous_bytes(Samples in, Table table, Samples out, int64_t length) {
  byte_kernels().lookup(reinterpret_cast<const uint8_t*>(table.entries),
                        reinterpret_cast<const uint8_t*>(in.data),
                        reinterpret_cast<uint8_t*>(out.data), length);
}

template <class Index>
LookupRun run_for_entries(int size) {
  if (size == 1) return lookup_run<Index, 1>;
  if (size == 2) return lookup_run<Index, 2>;
  return size == 4 ? lookup_run<Index, 4> : lookup_run<Index, 8>;
}

LookupRun choose_run(const View& in, const Table& table, const View& out) {
  const int size = size_of(out.type);
  if (in.type == PixelType::uint8 && size == 1 && table.first == 0 && table.length >= 256 &&
      in.strides[2] == 1 && out.strides[2] == 1) {
    return lookup_contiguous_bytes;
  }
  if (in.type == PixelType::uint8) return run_for_entries<uint8_t>(size);
  if (in.type == PixelType::int8) return run_for_entries<int8_t>(size);
  if (in.type == PixelType::uint16 && !in.swapped) return run_for_entries<uint16_t>(size);
  if (in.type == PixelType::int16 && !in.swapped) return run_for_entries<int16_t>(size);
  throw std::invalid_argument("lookup takes 8-bit or 16-bit integers in native byte order");
}

}  // namespace

void lookup(const View& in, const Table& table, const View& out) {
  const LookupRun run = choose_run(in, table, out);
  const int64_t cost = run == lookup_contiguous_bytes ? in.pixel_count() / 3 : in.pixel_count();
  parallel_patches(Box{{}, in.shape}, workers_for(cost), [&](const Patch& patch, int) {
    const int64_t width = patch.right - patch.left;
    const auto gapless = [&](const View& view) {
      return view.strides[1] == width * view.strides[2];
    };
    const int64_t rows = gapless(in) && gapless(out) ? patch.bottom - patch.top : 1;
    for (int64_t y = patch.top; y < patch.bottom; y += rows) {
      run(in.samples(patch.z, y, patch.left), table, out.samples(patch.z, y, patch.left),
          rows * width);
    }
  });
}

}  // namespace tonewright
