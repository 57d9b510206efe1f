#include "histogram/pixels.hpp"

#include <numeric>

#include "histogram/coarse_histogram.hpp"
#include "histogram/extent.hpp"

namespace tonewright::core {

std::vector<Source> ImagePixels::sources(bool positions_matter) const {
  const int64_t step = image_.sampling_step();
  if (const auto all = positions_matter || step > 1 ? std::nullopt : image_.interleaved())
    return {*all};
  std::vector<Source> planes = image_.planes(group_);
  for (Source& plane : planes) plane.step = step;
  return planes;
}

Range ImagePixels::extent() {
  if (extent_) return *extent_;
  // Where no sample can make its pixel invalid, those behind luma need not be told apart.
  Image samples = image_;
  if (image_.has_luma() && !image_.has_alpha() && !image_.sample && image_.channel(0).all_valid())
    samples.color = Color::linked;
  return extent_.emplace(core::extent(ImagePixels(samples, group_).sources(false)));
}

SparseHistogram ImagePixels::list_ends() { return core::list_ends(sources(false)); }

SparseHistogram ImagePixels::list_tones() { return core::list_tones(sources(false), extent()); }

SparseHistogram ImagePixels::bin_floats() { return core::bin_floats(sources(false)); }

SparseHistogram ImagePixels::bin_tones(const Levels& levels) {
  return core::bin_tones(sources(false), levels);
}

std::optional<SparseHistogram> ImagePixels::subsample() {
  constexpr int64_t few = 8192, least_step = 16;
  Image subsampled = image_;
  subsampled.sample = few;
  if (image_.sample || subsampled.sampling_step() < least_step) return std::nullopt;
  const std::vector<Source> planes = ImagePixels(subsampled, group_).sources(false);
  const Range all = extent();
  if (is_short_integer(image_.pixels.type) || !all.is_proper()) return core::list_tones(planes, all);
  return core::bin_tones(planes, {all.low, all.high, few / 8});
}

Tallies ImagePixels::count(const Levels& levels, const Grid& grid, const Statistic& statistic) {
  if (statistic.kind == StatisticKind::samples) {
    Image linked = image_;
    linked.color = Color::linked;
    Tallies tallies = count(levels, grid, {});
    tallies.chosen = ImagePixels(linked, 0).count(levels, grid, {}).counts;
    const auto sum = [](const std::vector<double>& all) {
      return std::accumulate(all.begin(), all.end(), 0.0);
    };
    if (!image_.has_luma() || sum(tallies.chosen) == 3 * sum(tallies.counts)) return tallies;
    // Some pixels are invalid in just one or two channels, which only this slower way sees.
    std::vector<Source> planes(3, sources(true)[0]);
    for (int plane = 0; plane < 3; ++plane) planes[plane].shown_plane = plane;
    tallies.chosen = core::count(planes, levels, grid).counts;
    return tallies;
  }
  const bool positions_matter = grid.count() > 1 || statistic.kind != StatisticKind::nothing;
  return core::count(sources(positions_matter), levels, grid, statistic, image_.weights);
}

}  // namespace tonewright::core
