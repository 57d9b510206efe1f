#include "apply/lookup.hpp"

#include "image/errors.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright {
namespace {

WholeLine whole_line(const Ramp& ramp, PixelType type) {
  Offsets offsets = offsets_between({ramp.start, ramp.end}, type);
  if (ramp.to < ramp.from) {
    const auto all_bits = uint16_t(storable_range(type).span());
    offsets.flip ^= all_bits;
    offsets.first = all_bits - offsets.first - offsets.most;
  }
  return {offsets, uint16_t(int32_t(std::min(ramp.from, ramp.to))),
          uint16_t(std::abs(ramp.to - ramp.from))};
}

// Turns plain samples into those of the output.
template <class Whole>
class Transfer {
 public:
  Transfer(const Lookup& how, PixelType in, PixelType out) : size_(size_of(out)) {
    if (const auto* const ramp = std::get_if<Ramp>(&how)) {
      line_ = whole_line(*ramp, in);
      return;
    }
    const auto& table = std::get<Table>(how);
    const Range all = storable_range(in);
    const auto first = int64_t(all.clamped(double(table.first)));
    const auto last = int64_t(all.clamped(double(table.first + table.length - 1)));
    line_.offsets = offsets_between({double(first), double(last)}, in);
    entries_ =
        table.entries + std::clamp<int64_t>(first - table.first, 0, table.length - 1) * size_;
    is_of_bytes_ = in == PixelType::uint8 && size_ == 1 && line_.offsets.most == 255;
  }

  // For each pixel, in the pool's units.
  double cost() const { return entries_ == nullptr ? 0.2 * size_ : is_of_bytes_ ? 0.4 : 1; }

  void operator()(const char* in, char* out, int length) const {
    if (entries_ == nullptr) return kernels_.follow_line(in, line_, out, size_, length);
    if (!is_of_bytes_) return kernels_.look_up(in, line_.offsets, entries_, out, size_, length);
    byte_kernels().lookup(reinterpret_cast<const uint8_t*>(entries_),
                          reinterpret_cast<const uint8_t*>(in), reinterpret_cast<uint8_t*>(out),
                          length);
  }

 private:
  const WholeLaneKernels<Whole>& kernels_ = whole_kernels_for<Whole>();
  int size_;
  WholeLine line_{};
  const char* entries_ = nullptr;
  bool is_of_bytes_ = false;
};

template <class Whole>
void lookup_in_lane(const Source& source, const Lookup& how, const Destination& destination) {
  const View& out = destination.pixels;
  const Transfer<Whole> transfer(how, source.pixels.type, out.type);
  const int workers = workers_for(int64_t(double(source.core.pixel_count()) * transfer.cost()));
  parallel_patches(source.core, workers, [&](const Patch& patch, int) {
    Reader<Whole> reader(source, Infinities::valid);
    SampleWriter writer(source, destination);
    const bool is_direct = reader.needs_no_buffer() && writer.needs_no_buffer();
    const int longest =
        is_direct ? long_run : std::min(run_length<Whole>, RunBuffer::capacity / size_of(out.type));
    const Patch rows = out.is_gapless() ? source.joined(patch) : patch;
    for_each_run(rows, longest, [&](int64_t y, int64_t x, int length) {
      const Run<Whole> run = reader.read_planes(patch.z, y, x, length);
      char* const results = writer.buffer(0, run, patch.z, y, x);
      transfer(run.stored[0], results, length);
      writer.avoid_nodata<Whole>(results, length);
      writer.write(run, patch.z, y, x, length);
    });
  });
}

}  // namespace

void lookup(const Source& source, const Lookup& how, const Destination& destination) {
  const PixelType type = source.pixels.type;
  require(is_short_integer(type), "lookup takes 8-bit or 16-bit integers");
  (size_of(type) == 1 ? lookup_in_lane<uint8_t> : lookup_in_lane<uint16_t>)(source, how,
                                                                            destination);
}

void lookup(const View& in, const Table& table, const View& out) {
  Destination destination;
  destination.pixels = out;
  // The entries go over byte for byte.
  destination.pixels.swapped = false;
  lookup(Source::of(in), table, destination);
}

}  // namespace tonewright
