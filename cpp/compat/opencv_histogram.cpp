#include <numeric>

#include "compat/opencv.hpp"
#include "compat/planes.hpp"
#include "histogram/count.hpp"
#include "histogram/level_table.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright::core::compat {
namespace {

// Each integer is counted as it is, and its count then goes to its bin. Those beyond the first or
// the last level are counted there.
void count_by_levels(const Source& source, const Levels& levels, const EvenBins& bins,
                     double* totals) {
  List<uint16_t> integers(levels.count());
  List<int32_t> found(levels.count());
  std::iota(integers.begin(), integers.end(), static_cast<uint16_t>(levels.low()));
  sample_kernels().find_bins(reinterpret_cast<const char*>(integers.data()), PixelType::uint16,
                             bins, found.data(), levels.count());
  const List<double> counts = count({source}, levels).counts;
  for (int level = 0; level < levels.count(); ++level) {
    if (found[level] < bins.count) totals[found[level]] += counts[level];
  }
}

// Those that the bins span, and one more at each end. None if there are too few pixels for them.
std::optional<Levels> levels_to_count(const View& in, const EvenBins& bins) {
  if (in.type == PixelType::uint8) return Levels::bytes();
  const double low = std::clamp(std::floor(bins.low) - 1, 0.0, 65534.0);
  const double high = std::clamp(std::ceil(bins.high), low + 1, 65535.0);
  if (in.type != PixelType::uint16 || 32 * (high - low) > double(in.pixel_count())) return {};
  return Levels(low, high, int(high - low) + 1);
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
  if (const std::optional<Levels> levels = levels_to_count(in, bins)) {
    count_by_levels(source, *levels, bins, totals.data());
  } else {
    count_in_bins(source, bins, totals.data());
  }
  std::copy(totals.begin(), totals.end(), counts);
}

}  // namespace tonewright::core::compat
