#include "histogram/measure.hpp"

#include "histogram/outliers.hpp"
#include "histogram/refinement.hpp"

namespace tonewright::core {
namespace {

// With so few tones any bin that mixed two would be crowded, so each gets its own at once.
bool has_few_tones(const Subject& subject) {
  return crowded_share * subject.size < 2 * double(subject.step);
}

// Each bin is known by its greatest tone, where the cumulative count is exact. The least tone of
// all gets a level too.
Histogram histogram_of(const std::vector<Bin>& bins, const Origin& origin) {
  const Range range = origin.measured_range();
  // With room for the one more that Levels adds.
  std::vector<double> knots(bins.size() + 4, range.low), counts(bins.size() + 3);
  size_t last = 0;
  double known = range.low;
  const auto add = [&](double tone, double count) {
    if (tone != known) knots[++last] = known = tone;
    counts[last] += count;
  };
  auto bin = bins.begin();
  if (bin != bins.end() && bin->tones.low < bin->tones.high) {
    add(range.clamped(bin->tones.low), 1);
    add(range.clamped(bin->tones.high), std::max(bin->count - 1, 1.0));
    ++bin;
  }
  for (; bin != bins.end(); ++bin) add(range.clamped(bin->tones.high), bin->count);
  add(range.high, 0);
  knots.resize(last + 1);
  counts.resize(last + 1);
  return {Levels(std::move(knots)), {}, std::move(counts), origin};
}

// Listing takes luma in the narrowest lane that holds the type, which an extreme range outgrows.
bool is_listed_precisely(const Origin& origin) {
  const Range range = origin.measured_range();
  return !fits_float(origin.type) || Levels(range.low, range.high, 2).suit_float(origin.type);
}

// The whole image at full depth. It may lack the levels that no pixel has.
// With `only_ends`, it may be of just the least and the greatest tone.
Histogram measure_finely(Pixels& pixels, const Subject& subject, const Needs& needs,
                         bool only_ends) {
  Origin origin = subject.origin;
  const bool needs_extent = !origin.in_range || origin.bits;
  // The luma of bytes is rounded in two ways, and the levels decide which.
  const bool can_list =
      !subject.is_luma || origin.type != PixelType::uint8 || origin.is_whole_bytes();
  if (can_list &&
      (only_ends || has_few_tones(subject) || (needs_extent && is_short_integer(origin.type)))) {
    const Census census = only_ends ? pixels.list_ends() : pixels.list_tones();
    if (needs_extent) origin.set_extent(census.extent);
    if (!subject.is_luma || is_listed_precisely(origin)) return histogram_of(census.bins, origin);
  } else if (is_floating(origin.type) && !origin.in_range && !origin.bits) {
    Census census = pixels.survey_floats();
    origin.set_extent(census.extent);
    if (origin.enclosing_range() == Range{0, 1}) {
      return histogram_of(refined(pixels, subject, std::move(census.bins), {0, 1}, needs.quantiles),
                          origin);
    }
  } else if (needs_extent) {
    origin.set_extent(pixels.extent());
  }
  const Range range = origin.measured_range();
  if (const std::optional<Levels> exact = origin.exact_levels(range)) {
    return {*exact, {}, pixels.count(*exact, {}, {}).counts, origin};
  }
  return histogram_of(refined(pixels, subject, pixels.bin_tones(Levels::survey(range)).bins, range,
                              needs.quantiles),
                      origin);
}

// All that some tiles need of the whole image is the spacing of its tones, which a glance can
// prove.
std::optional<Histogram> glanced(Pixels& pixels, const Subject& subject, const Needs& needs) {
  Origin origin = subject.origin;
  const bool may_suffice = subject.grid.is_tiled() && needs.basis == Basis::density &&
                           !needs.reads_fine && is_short_integer(origin.type) &&
                           size_of(origin.type) == 2;
  const std::optional<Census> census = may_suffice ? pixels.glance() : std::nullopt;
  if (!census) return std::nullopt;
  if (!origin.in_range || origin.bits) origin.set_extent(census->extent);
  Histogram some = histogram_of(census->bins, origin);
  return settles_density(some) && rules_out_outliers(some) ? std::optional(std::move(some))
                                                           : std::nullopt;
}

Histogram whole_image(Pixels& pixels, const Subject& subject, const Needs& needs, bool only_ends) {
  if (std::optional<Histogram> some = glanced(pixels, subject, needs)) return std::move(*some);
  Histogram fine = measure_finely(pixels, subject, needs, only_ends);
  if (only_ends) return fine;
  const SampleCounter count_samples = [&](const Levels& levels) {
    return pixels.count(levels, {}, {Gathering::samples}).chosen;
  };
  const std::optional<Range> bulk = find_bulk(fine, subject.is_luma ? count_samples : nullptr);
  if (!bulk || !fine.origin) return fine;
  fine.origin->bulk = bulk;
  if (!needs.trims(subject.is_luma)) return fine;
  // Without their outliers, wide integers may be few enough to count one by one.
  const std::optional<Levels> exact = fine.origin->exact_levels(fine.origin->bulk_range());
  if (!exact || is_short_integer(fine.origin->type)) return within_bulk(fine);
  return {*exact, {}, pixels.count(*exact, {}, {}).counts, fine.origin};
}

Histogram range_alone(Pixels& pixels, Origin origin) {
  if (origin.bits || (is_floating(origin.type) && !origin.in_range)) {
    origin.set_extent(pixels.extent());
  }
  const Range range = origin.fixed_range();
  return {{range.low, range.high, 2}, {}, {0, 0}, origin};
}

std::vector<double> in_units(const std::vector<int64_t>& sums, double parts_of_one) {
  std::vector<double> reals(sums.begin(), sums.end());
  for (double& real : reals) real /= parts_of_one;
  return reals;
}

// One pass for each statistic, or one for the counts alone.
Histogram counted(Pixels& pixels, Histogram tones, const std::vector<Statistic>& statistics,
                  int64_t step) {
  if (statistics.empty()) tones.counts = pixels.count(tones.levels, tones.grid, {}).counts;
  for (const Statistic& statistic : statistics) {
    Tallies tallies = pixels.count(tones.levels, tones.grid, statistic);
    tones.counts = std::move(tallies.counts);
    tones.gathered[statistic.kind] =
        statistic.is_sum() ? in_units(tallies.sums, sum_resolution) : std::move(tallies.chosen);
    if (statistic.kind == Gathering::difference_gate) {
      // They are summed over all pixels, even where only some are counted.
      tones.gathered[Gathering::differences] =
          in_units(tallies.differences, difference_resolution * double(step));
    }
  }
  return tones;
}

// Gives the answers that lead to the most questions: the widest extent, and bins that stay crowded.
class HardestPixels final : public Pixels {
 public:
  explicit HardestPixels(const Origin& origin) : widest_(nominal_range(origin.type, origin.bits)) {
    if (is_floating(origin.type) && !origin.bits) widest_.high = std::numeric_limits<float>::max();
  }

  Range extent() override { return asked({}, widest_); }
  Census list_ends() override { return list_tones(); }
  Census survey_floats() override { return list_tones(); }
  Census list_tones() override { return asked({}, Census{{}, widest_}); }
  Census bin_tones(const Levels& levels) override {
    return asked({}, Census{{{0, 1, levels.range()}}});
  }
  Tallies count(const Levels& levels, const Grid&, const Statistic& statistic) override {
    return asked(statistic, Tallies{std::vector<double>(levels.count()), {}, {}, {}});
  }

  std::vector<Statistic> passes;

 private:
  template <class Answer>
  Answer asked(const Statistic& statistic, Answer answer) {
    passes.push_back(statistic);
    return answer;
  }

  Range widest_;
};

}  // namespace

Subject Subject::of(const Image& image, int64_t group, const Grid& grid) {
  auto size = static_cast<double>(image.planes_in_group());
  for (const int64_t length : image.whole()) size *= static_cast<double>(length);
  return {Origin::of(image, group), grid, size, image.has_luma(), image.sampling_step()};
}

Histogram measure(Pixels& pixels, const Subject& subject, const Needs& needs) {
  if (needs.basis == Basis::fixed) return range_alone(pixels, subject.origin);
  const Grid& grid = subject.grid;
  std::vector<Statistic> statistics;
  for (const Statistic& each : needs.statistics) {
    if (subject.is_luma || each.kind != Gathering::samples) statistics.push_back(each);
  }
  const bool is_plain = !grid.is_tiled() && statistics.empty();
  const bool only_ends = is_plain && needs.basis == Basis::ends;
  if (subject.origin.is_whole_bytes() && !only_ends) {
    return counted(pixels, {Levels::bytes(), grid, {}, subject.origin}, statistics, subject.step);
  }

  const auto fine =
      std::make_shared<const Histogram>(whole_image(pixels, subject, needs, only_ends));
  if (only_ends && needs.may_skip_empty_levels) return *fine;
  if (is_plain) {
    const bool skips =
        needs.basis == Basis::rank && needs.may_skip_empty_levels && has_few_tones(subject);
    return skips ? around_its_tones(*fine) : for_design(fine, needs.basis);
  }
  if (!grid.is_tiled() && statistics[0].kind == Gathering::samples) {
    return counted(pixels, {sample_levels(*fine), grid, {}, fine->origin}, statistics,
                   subject.step);
  }
  return counted(pixels, {tile_levels(*fine, needs.basis), grid, {}, fine->origin, {}, fine},
                 statistics, subject.step);
}

Histogram measure(const Image& image, int64_t group, const Grid& grid, const Needs& needs) {
  ImagePixels pixels(image, group);
  return measure(pixels, Subject::of(image, group, grid), needs);
}

std::vector<Histogram> histograms(const Image& image, const Grid& grid, const Needs& needs) {
  image.check();
  std::vector<Histogram> found;
  found.reserve(image.group_count());
  for (int64_t group = 0; group < image.group_count(); ++group)
    found.push_back(measure(image, group, grid, needs));
  return found;
}

std::vector<Statistic> most_passes(const Subject& subject, const Needs& needs) {
  HardestPixels pixels(subject.origin);
  measure(pixels, subject, needs);
  // Outliers take one more to find among the samples of luma, and one to recount wide integers.
  const Origin& origin = subject.origin;
  if (needs.basis != Basis::fixed && !origin.in_range && !origin.bits &&
      origin.type != PixelType::uint8) {
    const bool is_wide = !is_floating(origin.type) && !is_short_integer(origin.type);
    pixels.passes.insert(pixels.passes.begin(), int{subject.is_luma} + int{is_wide}, Statistic{});
  }
  return pixels.passes;
}

}  // namespace tonewright::core
