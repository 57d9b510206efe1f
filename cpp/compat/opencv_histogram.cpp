#include <numeric>

#include "compat/opencv.hpp"
#include "compat/planes.hpp"
#include "histogram/count.hpp"
#include "histogram/level_table.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright::core::compat {
namespace {

// Each byte is counted as it is, and its count then goes to its bin.
void count_bytes_in_bins(const Source& source, const EvenBins& bins, double* totals) {
  uint8_t bytes[256];
  int32_t found[256];
  std::iota(bytes, bytes + 256, 0);
  sample_kernels().find_bins(reinterpret_cast<const char*>(bytes), PixelType::uint8, bins, found,
                             256);
  const List<double> counts = count({source}, Levels::bytes()).counts;
  for (int byte = 0; byte < 256; ++byte) {
    if (found[byte] < bins.count) totals[found[byte]] += counts[byte];
  }
}

void count_in_bins(const Source& source, const EvenBins& bins, double* totals) {
  constexpr int longest = 1024;
  const View& in = source.pixels;
  const int workers = workers_for(2 * in.pixel_count());
  PerWorker<LevelTable> tables(workers);
  parallel_patches(source.core, workers, [&](const Patch& patch, int worker) {
    LevelTable& table = tables.get(worker, bins.count);
    alignas(64) float samples[longest];
    alignas(64) int32_t found[longest];
    for_each_run(source.joined(patch), longest, [&](int64_t y, int64_t x, int length) {
      const char* const run = made_plain(in.samples(0, y, x, source.channel), samples, length);
      sample_kernels().find_bins(run, in.type, bins, found, length);
      if (source.mask) {
        const auto* const valid = reinterpret_cast<const uint8_t*>(source.mask->at(0, y, x));
        count_kernels().route(found, length, nullptr, 0, valid, bins.count);
      }
      table.add(found, length);
    });
  });
  tables.for_each([&](LevelTable& table) { table.add_to(totals, 0, bins.count); });
}

}  // namespace

void opencv_histogram(const View& in, const std::optional<View>& mask,
                      const HistogramSettings& settings, float* counts) {
  if (in.pixel_count() > INT32_MAX)
    throw std::invalid_argument("an image must have under 2**31 pixels");
  const double low = settings.low, high = settings.high, factor = settings.bins / (high - low);
  const bool is_single = settings.has_single_words && in.type == PixelType::uint16 && !mask;
  const EvenBins bins{low, high, factor, -factor * low, settings.bins, !is_single};
  Source source = Source::of(in);
  source.channel = settings.channel;
  source.mask = mask;
  if (mask) source.mask->channel_stride = 0;  // It is the same for every channel.
  List<double> totals(settings.bins);
  (in.type == PixelType::uint8 ? count_bytes_in_bins : count_in_bins)(source, bins, totals.data());
  std::copy(totals.begin(), totals.end(), counts);
}

}  // namespace tonewright::core::compat
