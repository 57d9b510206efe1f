#include "apply/lookup.hpp"

#include "core/errors.hpp"
#include "simd/kernels/byte_kernels.hpp"

namespace tonewright::core {
namespace {

IntegerLine integer_line(const Ramp& ramp, PixelType type) {
  Offsets offsets = offsets_between({ramp.start, ramp.end}, type);
  if (ramp.to < ramp.from) {
    const auto all_bits = uint16_t(storable_range(type).span());
    offsets.flip ^= all_bits;
    offsets.first = all_bits - offsets.first - offsets.most;
  }
  return {offsets, uint16_t(int32_t(std::min(ramp.from, ramp.to))),
          uint16_t(std::abs(ramp.to - ramp.from))};
}

template <class Integer>
void lookup_in_work_type(const Source& source, const Lookup& how, const Destination& destination) {
  const View& out = destination.pixels;
  const Transfer transfer(how, source.pixels.type, out.type);
  const int workers = workers_for(int64_t(double(source.core.pixel_count()) * transfer.cost()));
  parallel_patches(source.core, workers, [&](const Patch& patch, int) {
    Reader<Integer> reader(source, Infinities::valid);
    SampleWriter writer(source, destination);
    const auto map_run = [&](int64_t y, int64_t x, int length) {
      const Run<Integer> run = reader.read_planes(patch.z, y, x, length);
      char* const results = writer.buffer(0, run, patch.z, y, x);
      transfer.map(run.tones, results, length);
      writer.avoid_nodata<Integer>(results, length);
      writer.write(run, patch.z, y, x, length);
    };
    const Patch rows = out.is_gapless() ? source.joined(patch) : patch;
    for_each_run_to_write(reader, writer, rows, !destination.nodata,
                          std::min(run_length<Integer>, RunBuffer::capacity / size_of(out.type)),
                          map_run);
  });
}

}  // namespace

Transfer::Transfer(const Lookup& how, PixelType in, PixelType out)
    : is_of_words_(size_of(in) == 2), size_(size_of(out)) {
  require(is_short_integer(in), "lookup takes 8-bit or 16-bit integers");
  if (const auto* const ramp = std::get_if<Ramp>(&how)) {
    line_ = integer_line(*ramp, in);
    return;
  }
  const auto& table = std::get<Table>(how);
  const Range all = storable_range(in);
  const Range covered{all.clamped(double(table.first)),
                      all.clamped(double(table.first + table.length - 1))};
  line_.offsets = offsets_between(covered, in);
  entries_ = table.entries +
             std::clamp<int64_t>(int64_t(covered.low) - table.first, 0, table.length - 1) * size_;
  is_shuffled_ = in == PixelType::uint8 && size_ == 1 && covered == all;
}

double Transfer::cost() const { return entries_ == nullptr ? 0.2 * size_ : is_shuffled_ ? 0.4 : 1; }

void Transfer::map(const void* samples, void* results, int length) const {
  const auto* const in = static_cast<const char*>(samples);
  auto* const out = static_cast<char*>(results);
  const IntegerKernels& kernels = integer_kernels();
  if (entries_ == nullptr) {
    (is_of_words_ ? kernels.words.follow_line : kernels.bytes.follow_line)(in, line_, out, size_,
                                                                           length);
  } else if (is_shuffled_) {
    byte_kernels().lookup(reinterpret_cast<const uint8_t*>(entries_),
                          static_cast<const uint8_t*>(samples), static_cast<uint8_t*>(results),
                          length);
  } else {
    (is_of_words_ ? kernels.words.look_up : kernels.bytes.look_up)(in, line_.offsets, entries_, out,
                                                                   size_, length);
  }
}

void lookup(const Source& source, const Lookup& how, const Destination& destination) {
  const PixelType type = source.pixels.type;
  (size_of(type) == 1 ? lookup_in_work_type<uint8_t> : lookup_in_work_type<uint16_t>)(source, how,
                                                                                      destination);
}

void lookup(const View& in, const Table& table, const View& out, int64_t channel) {
  Source source = Source::of(in);
  source.channel = channel;
  Destination destination;
  destination.pixels = out;
  // The entries go over byte for byte.
  destination.pixels.swapped = false;
  lookup(source, table, destination);
}

}  // namespace tonewright::core
