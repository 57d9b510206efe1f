#include "histogram/measure.hpp"

#include <numeric>
#include <utility>

#include "histogram/light.hpp"
#include "histogram/refinement.hpp"
#include "histogram/smooth.hpp"

namespace tonewright::core {
namespace {

// A range that shrinks by more than this factor is counted again.
constexpr double most_trimmed = 4;
constexpr int enough_levels = 2048;
// Fewer pixels than this may leave a count for every value of 16 bits nearly empty.
constexpr double fewest_for_a_table = 16384;

// With so few tones any bin that mixed two would be crowded, so each gets its own at once. Those of
// float16 are never many.
bool has_few_tones(const PlaneInfo& plane_info) {
  return (plane_info.input_range.type == PixelType::float16 && !plane_info.is_luma) ||
         crowded_share * plane_info.size < 2 * double(plane_info.step);
}

// Each bin is known by its greatest tone, where the cumulative count is exact. The least tone of
// all gets a level too.
Histogram histogram_of(const List<Bin>& bins, const InputRange& input_range, const Range& range) {
  // With room for the one more that Levels adds.
  List<double> knots(bins.size() + 4, range.low), counts(bins.size() + 3);
  size_t last = 0;
  double known = range.low;
  const auto add = [&](double tone, double count) {
    if (tone != known) knots[++last] = known = tone;
    counts[last] += count;
  };
  auto bin = bins.begin();
  if (bin != bins.end() && bin->extent.low < bin->extent.high) {
    add(range.clamped(bin->extent.low), 1);
    add(range.clamped(bin->extent.high), std::max(bin->count - 1, 1.0));
    ++bin;
  }
  for (; bin != bins.end(); ++bin) add(range.clamped(bin->extent.high), bin->count);
  add(range.high, 0);
  knots.resize(last + 1);
  counts.resize(last + 1);
  return {Levels(std::move(knots)), {}, std::move(counts), input_range};
}

Histogram histogram_of(const List<Bin>& bins, const InputRange& input_range) {
  return histogram_of(bins, input_range, input_range.measured_range());
}

Histogram histogram_of(ToneCounts found, const InputRange& input_range) {
  const Range range = input_range.measured_range();
  if (found.extent != range || found.counts.empty())
    return histogram_of(found.listed().bins, input_range);
  return {Levels::integers(range), {}, std::move(found.counts), input_range};
}

List<Bin> bins_of(const Histogram& histogram) {
  const Levels& levels = histogram.levels;
  List<Bin> bins;
  for (int level = 0; level < levels.count(); ++level) {
    const double count = histogram.counts[level], top = levels.position(level);
    if (count == 0) continue;
    bins.push_back(
        {top, count, {bins.empty() ? top : std::nextafter(levels.position(level - 1), top), top}});
  }
  return bins;
}

// Tones that are too many to list. If the range `is_assumed`, this also finds their extent, and
// gives nothing if that goes beyond.
std::optional<Histogram> in_bins(const Range& range, bool is_assumed, Pixels& pixels,
                                 const PlaneInfo& plane_info, InputRange& input_range,
                                 const HistogramSpec& spec) {
  const auto is_refuted = [&](const Range& extent) {
    if (!std::exchange(is_assumed, false)) return false;
    input_range.set_extent(extent);
    return input_range.enclosing_range() != range;
  };
  const std::optional<Lattice> lattice = first_lattice(plane_info, range);
  const auto from_bins = [&](List<Bin> bins) {
    return histogram_of(refined(pixels, plane_info, std::move(bins), range, spec), input_range,
                        range);
  };
  const auto from_lattice = [&](Smooth smooth) {
    return smooth.settles_quantiles ? std::move(smooth.histogram)
                                    : from_bins(bins_of(smooth.histogram));
  };
  // Whichever is counted first, the result is the same.
  const bool is_lattice_first = lattice && pixels.seem_distinct(range);
  if (is_lattice_first) {
    LatticeCounts found = pixels.count_on_lattice(*lattice, range, is_assumed);
    if (is_refuted(found.extent)) return std::nullopt;
    if (auto smooth =
            smooth_histogram(pixels, *lattice, std::move(found), range, input_range, spec))
      return from_lattice(std::move(*smooth));
  }
  SparseHistogram coarse =
      is_assumed ? pixels.bin_floats() : pixels.bin_tones(Levels::coarse(range));
  if (is_refuted(coarse.extent)) return std::nullopt;
  if (lattice && !is_lattice_first && !coarse.bins.empty() &&
      may_be_smooth(coarse.bins, *lattice, range)) {
    LatticeCounts found = pixels.count_on_lattice(*lattice, range, false);
    if (auto smooth =
            smooth_histogram(pixels, *lattice, std::move(found), range, input_range, spec))
      return from_lattice(std::move(*smooth));
  }
  return from_bins(std::move(coarse.bins));
}

// Tones beyond the range count at its ends.
Histogram counted_within(const Range& range, Pixels& pixels, const PlaneInfo& plane_info,
                         InputRange input_range, const HistogramSpec& spec) {
  if (const std::optional<Levels> exact = input_range.exact_levels(range)) {
    const Levels whole = Levels::integers(range.rounded_outward());
    return {*exact, {}, pixels.count(whole, {}, {}).counts, input_range};
  }
  // NOLINTNEXTLINE(bugprone-unchecked-optional-access): nothing is assumed.
  return *in_bins(range, false, pixels, plane_info, input_range, spec);
}

// Listing takes luma in the narrowest work type that holds the type, which an extreme range
// outgrows.
bool is_listed_precisely(const InputRange& input_range) {
  const Range range = input_range.measured_range();
  return !fits_float(input_range.type) ||
         Levels(range.low, range.high, 2).suit_float(input_range.type);
}

// The whole image at full depth. It may lack the levels that no pixel has.
// With `only_ends`, it may be of just the least and the greatest tone.
Histogram measure_finely(Pixels& pixels, const PlaneInfo& plane_info, const HistogramSpec& spec,
                         bool only_ends) {
  InputRange input_range = plane_info.input_range;
  const bool needs_extent = !input_range.extent && (!input_range.in_range || input_range.bits);
  // The luma of bytes is rounded in two ways, and the levels decide which.
  const bool can_list =
      !plane_info.is_luma || input_range.type != PixelType::uint8 || input_range.spans_all_bytes();
  const bool are_short = needs_extent && is_short_integer(input_range.type);
  if (can_list && are_short && !only_ends &&
      plane_info.size >= fewest_for_a_table * double(plane_info.step)) {
    ToneCounts found = pixels.count_tones();
    input_range.set_extent(found.extent);
    return histogram_of(std::move(found), input_range);
  }
  if (can_list && (only_ends || has_few_tones(plane_info) || are_short)) {
    const SparseHistogram sparse = only_ends ? pixels.list_ends() : pixels.list_tones();
    if (needs_extent) input_range.set_extent(sparse.extent);
    if (!plane_info.is_luma || is_listed_precisely(input_range))
      return histogram_of(sparse.bins, input_range);
  } else if (is_floating(input_range.type) && needs_extent && !input_range.bits) {
    if (auto found = in_bins({0, 1}, true, pixels, plane_info, input_range, spec))
      return std::move(*found);
  } else if (needs_extent) {
    input_range.set_extent(pixels.extent());
  }
  return counted_within(input_range.measured_range(), pixels, plane_info, input_range, spec);
}

// Whether a subsample proves that the range leaves nothing out. `tones` may be of one too.
bool spans_its_extent(Pixels& pixels, const Histogram& tones, const PlaneInfo& plane_info,
                      const HistogramSpec& spec) {
  if (!tones.input_range || !tones.input_range->follows_extent()) return true;
  const Range extent = tones.levels.range();
  return settled_range(pixels.spread_bounds(), *tones.input_range, spec.outliers) == extent &&
         (!plane_info.is_luma || is_near_luma(extent, tones));
}

// All that some tiles need of the whole image is the spacing of its tones, which a subsample can
// prove.
std::optional<Histogram> subsampled(Pixels& pixels, const PlaneInfo& plane_info,
                                    const HistogramSpec& spec) {
  InputRange input_range = plane_info.input_range;
  if (!plane_info.grid.is_tiled() || spec.basis != Basis::density || spec.reads_fine) return {};
  const bool are_floats = is_floating(input_range.type) && !input_range.bits;
  const bool are_words = is_short_integer(input_range.type) && size_of(input_range.type) == 2;
  std::optional<Histogram> some;
  if (const auto sparse = are_words ? pixels.subsample() : std::nullopt) {
    if (!input_range.in_range || input_range.bits) input_range.set_extent(sparse->extent);
    some = histogram_of(sparse->bins, input_range);
  } else if (are_floats && pixels.seem_distinct({0, 1})) {
    if (!input_range.in_range) input_range.set_extent(pixels.extent());
    const Levels levels = Levels::coarse(input_range.measured_range());
    if (auto found = pixels.count_some(levels))
      some = {levels, {}, std::move(found->counts), input_range};
  }
  return some && settles_density(*some) && spans_its_extent(pixels, *some, plane_info, spec)
             ? some
             : std::nullopt;
}

Histogram whole_image(Pixels& pixels, const PlaneInfo& plane_info, const HistogramSpec& spec,
                      bool only_ends) {
  if (std::optional<Histogram> some = subsampled(pixels, plane_info, spec)) return std::move(*some);
  Histogram fine = measure_finely(pixels, plane_info, spec, only_ends);
  // Among the samples behind luma, outliers may take another pass to find.
  const bool may_take_a_pass = plane_info.is_luma && (spec.outliers >= OutlierPolicy::dropped ||
                                                      is_floating(plane_info.input_range.type));
  if (only_ends || (may_take_a_pass && spans_its_extent(pixels, fine, plane_info, spec)))
    return fine;
  const SampleCounter count_samples = [&](const Levels& levels) {
    return pixels.count(levels, {}, {StatisticKind::samples}).chosen;
  };
  const Range measured = fine.levels.range();
  fine = with_default_range(std::move(fine), spec.outliers,
                            plane_info.is_luma ? count_samples : nullptr);
  // Bins that spanned a far outlier are too coarse, and the rest may be few enough to count
  // exactly.
  const Range range = fine.levels.range();
  const InputRange input_range = fine.input_range.value_or(plane_info.input_range);
  const bool was_exact =
      input_range.exact_levels(measured) ||
      (is_floating(input_range.type) && has_few_tones(plane_info) && !plane_info.is_luma);
  const bool gains =
      input_range.exact_levels(range) || measured.span() > most_trimmed * range.span();
  // Ranks and tiles need no even bins, only enough of them.
  const bool has_enough = is_floating(input_range.type) && fine.levels.count() >= enough_levels &&
                          (spec.basis != Basis::density || plane_info.grid.is_tiled());
  if (range == measured || has_enough || was_exact || !gains || spec.basis == Basis::fixed)
    return fine;
  return counted_within(range, pixels, plane_info, input_range, spec);
}

// Only floats beyond 0..1 take their range from their pixels.
InputRange fixed_input_range(Pixels& pixels, PlaneInfo plane_info, const HistogramSpec& spec) {
  InputRange& input_range = plane_info.input_range;
  if (input_range.bits || (is_floating(input_range.type) && !input_range.in_range))
    input_range.set_extent(pixels.extent());
  if (!input_range.follows_extent() || spec.outliers == OutlierPolicy::kept) return input_range;
  const std::optional<Range> settled =
      plane_info.is_luma ? std::nullopt
                         : settled_range(pixels.spread_bounds(), input_range, spec.outliers);
  if (settled != input_range.extent) input_range.inliers = settled;
  if (settled) return input_range;
  return whole_image(pixels, plane_info, spec, false).input_range.value_or(input_range);
}

Histogram range_alone(const InputRange& input_range) {
  const Range range = input_range.without_outliers().fixed_range();
  return {{range.low, range.high, 2}, {}, {0, 0}, input_range};
}

List<double> in_units(const List<int64_t>& sums, double parts_of_one) {
  List<double> reals(sums.begin(), sums.end());
  for (double& real : reals) real /= parts_of_one;
  return reals;
}

// One pass for each statistic, or one for the counts alone.
Histogram counted(Pixels& pixels, Histogram histogram, const List<Statistic>& statistics,
                  int64_t step) {
  if (statistics.empty())
    histogram.counts = pixels.count(histogram.levels, histogram.grid, {}).counts;
  for (const Statistic& statistic : statistics) {
    Tallies tallies = pixels.count(histogram.levels, histogram.grid, statistic);
    histogram.counts = std::move(tallies.counts);
    histogram.gathered[statistic.kind] =
        statistic.is_sum() ? in_units(tallies.sums, sum_resolution) : std::move(tallies.chosen);
    if (statistic.kind == StatisticKind::difference_gate) {
      // They are summed over all pixels, even where only some are counted.
      histogram.gathered[StatisticKind::differences] =
          in_units(tallies.differences, difference_resolution * double(step));
    }
  }
  return histogram;
}

Histogram measure_selected(Pixels& pixels, const PlaneInfo& plane_info, const HistogramSpec& spec) {
  if (spec.basis == Basis::fixed) return range_alone(fixed_input_range(pixels, plane_info, spec));
  if (spec.basis == Basis::light) return measure_light(pixels, plane_info);
  const Grid& grid = plane_info.grid;
  List<Statistic> statistics;
  for (const Statistic& each : spec.statistics) {
    if (plane_info.is_luma || plane_info.has_chroma || each.kind != StatisticKind::samples)
      statistics.push_back(each);
  }
  const bool is_plain = !grid.is_tiled() && statistics.empty();
  const bool only_ends = is_plain && spec.basis == Basis::ends && plane_info.step == 1;
  const InputRange& given = plane_info.input_range;
  std::optional<Levels> known;
  if (given.spans_all_bytes() && !only_ends) {
    known = Levels::bytes();
  } else if (given.in_range && !given.bits && spec.basis == Basis::density && !spec.reads_fine) {
    known = byte_levels(given, *given.in_range);
  } else if (given.in_range && given.type == PixelType::uint8 && plane_info.has_chroma &&
             !grid.is_tiled() && !statistics.empty() &&
             statistics[0].kind == StatisticKind::samples) {
    known = given.exact_levels(*given.in_range);
  }
  if (known) return counted(pixels, {*known, grid, {}, given}, statistics, plane_info.step);

  Histogram whole = whole_image(pixels, plane_info, spec, only_ends);
  if (only_ends && spec.may_skip_empty_levels) return whole;
  if (is_plain) {
    const bool skips =
        spec.basis == Basis::rank && spec.may_skip_empty_levels && has_few_tones(plane_info);
    return skips ? around_its_tones(whole) : for_design(std::move(whole), spec.basis);
  }
  const auto fine = shared<const Histogram>(std::move(whole));
  if (!grid.is_tiled() && statistics[0].kind == StatisticKind::samples) {
    return counted(pixels, {sample_levels(*fine), grid, {}, fine->input_range}, statistics,
                   plane_info.step);
  }
  const bool counts_samples = !statistics.empty() && statistics[0].kind == StatisticKind::samples;
  return counted(
      pixels,
      {tile_levels(*fine, spec.basis, counts_samples), grid, {}, fine->input_range, {}, fine},
      statistics, plane_info.step);
}

// As when a mask leaves few of the pixels that were chosen.
bool is_too_small_a_sample(const Histogram& found, const PlaneInfo& plane_info) {
  constexpr double enough_pixels = 4096, enough_share = 0.25;
  const double chosen = plane_info.size / double(plane_info.step);
  const double counted = std::accumulate(found.counts.begin(), found.counts.end(), 0.0);
  return counted < std::min(enough_pixels, enough_share * chosen) || found.finest().only_level();
}

}  // namespace

PlaneInfo PlaneInfo::of(const Image& image, int64_t group, const Grid& grid) {
  auto size = static_cast<double>(image.planes_in_group());
  for (const int64_t length : image.whole()) size *= static_cast<double>(length);
  return {InputRange::of(image, group),
          grid,
          size,
          image.has_luma(),
          image.sampling_step(),
          image.has_alpha(),
          image.frame.has_value()};
}

Histogram measure(Pixels& pixels, const PlaneInfo& plane_info, const HistogramSpec& spec) {
  const InputRange& given = plane_info.input_range;
  const bool counts = spec.basis != Basis::fixed || spec.is_spatial ||
                      (is_floating(given.type) && !given.in_range && !given.bits);
  const bool skips_transparent = counts && plane_info.has_alpha && pixels.opacity().is_cutout();
  if (skips_transparent) pixels.select({true, false});
  Histogram found = measure_selected(pixels, plane_info, spec);
  if (plane_info.step > 1 && is_too_small_a_sample(found, plane_info)) {
    PlaneInfo in_full = plane_info;
    in_full.step = 1;
    pixels.select({skips_transparent, true});
    found = measure_selected(pixels, in_full, spec);
  }
  found.skips_transparent = skips_transparent;
  return found;
}

Histogram measure(const Image& image, int64_t group, const Grid& grid, const HistogramSpec& spec) {
  ImagePixels pixels(image, group);
  return measure(pixels, PlaneInfo::of(image, group, grid), spec);
}

List<Histogram> histograms(const Image& image, const Grid& grid, const HistogramSpec& spec) {
  image.check();
  List<Histogram> found;
  found.reserve(image.group_count());
  for (int64_t group = 0; group < image.group_count(); ++group)
    found.push_back(measure(image, group, grid, spec));
  return found;
}

}  // namespace tonewright::core
