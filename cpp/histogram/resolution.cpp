#include "histogram/resolution.hpp"

#include <numeric>

#include "core/lattice.hpp"

namespace tonewright::core {
namespace {

constexpr int rank_levels = 1024;
// With fewer steps between the values that pixels can have, each is cut into several.
constexpr int fewest_steps = 64;
// With more gaps between tones than this, their spacing is simply the least. The ends of a range
// may be nearer.
constexpr int many_gaps = 4 * density_steps;
// Floats have no spacing to keep to if so many of their gaps are at most this part of the range.
constexpr int many_narrow_gaps = 256;
constexpr double narrow_gap = 1.0 / 4500;

struct Occupied {
  explicit Occupied(const Histogram& fine) {
    tones.reserve(fine.levels.count());
    counts.reserve(fine.levels.count());
    for (int level = 0; level < fine.levels.count(); ++level) {
      if (fine.counts[level] == 0) continue;
      tones.push_back(fine.levels.position(level));
      counts.push_back(fine.counts[level]);
    }
  }
  List<double> tones, counts;
};

// Knots at these tones, and at even levels for the tones that were not seen.
Levels with_even_levels(List<double> tones, const Range& range) {
  const List<double> even = Levels(range.low, range.high, density_steps + 1).positions();
  tones.insert(tones.end(), even.begin(), even.end());
  return Levels::at(std::move(tones));
}

bool are_promoted_bytes(const List<double>& tones, const Range& range) {
  const bool is_usual =
      range.low == 0 && (range.high == 1 || range.high == 255 || range.high == 65535);
  return is_usual && tones.size() <= 256 &&
         std::all_of(tones.begin(), tones.end(), [&](double tone) {
           const double level = tone * (255 / range.high);
           // Wide enough for the rounding of float16.
           return std::abs(level - std::round(level)) < 0.07;
         });
}

bool are_continuous(const Histogram& fine, const List<double>& tones) {
  if (!fine.input_range || !is_floating(fine.input_range->type)) return false;
  const double widest = narrow_gap * fine.levels.range().span();
  int narrow = 0;
  for (size_t k = 1; k < tones.size(); ++k) narrow += int{tones[k] - tones[k - 1] <= widest};
  return narrow >= many_narrow_gaps && tones.size() > many_gaps + 1;
}

// The distance between the values that pixels can have. Among few, it is the weighted median of
// the gaps, averaged with those that differ from it only by rounding.
double spacing_of(const Occupied& occupied) {
  const auto& [tones, counts] = occupied;
  List<std::pair<double, double>> gaps(tones.size() - 1);
  double total = 0;
  for (size_t k = 0; k < gaps.size(); ++k) {
    gaps[k] = {tones[k + 1] - tones[k], std::min(counts[k], counts[k + 1])};
    total += gaps[k].second;
  }
  if (gaps.size() > many_gaps) return std::min_element(gaps.begin() + 1, gaps.end() - 1)->first;
  std::sort(gaps.begin(), gaps.end());
  auto middle = gaps.begin();
  for (double below = middle->second; below < total / 2;) below += (++middle)->second;
  double sum = 0, alike = 0;
  for (const auto& [gap, weight] : gaps) {
    if (std::abs(gap - middle->first) > 0.25 * middle->first) continue;
    sum += gap;
    ++alike;
  }
  return sum / alike;
}

// How much of the range is there only for one pixel at either end, in an image that has many of
// each tone.
double reach_of_lone_pixels(const Occupied& occupied, const Range& range) {
  const auto& [tones, counts] = occupied;
  const size_t last = tones.size() - 1;
  if (std::accumulate(counts.begin(), counts.end(), 0.0) < 16.0 * fewest_steps) return 0;
  const bool at_bottom = counts[0] == 1 && tones[0] == range.low;
  const bool at_top = counts[last] == 1 && tones[last] == range.high;
  return (at_bottom ? tones[1] - tones[0] : 0) + (at_top ? tones[last] - tones[last - 1] : 0);
}

// Even levels that each take the same number of the values that occur. Otherwise data with gaps,
// such as 8 bits promoted to 16, would look like a comb of spikes. A few values are just
// that, though: with a level for each, no clip limit would bind and the darkest would turn grey.
Levels density_levels(const Histogram& fine) {
  const Range range = fine.levels.range();
  if (const auto known = fine.input_range ? byte_levels(*fine.input_range, range) : std::nullopt)
    return *known;
  const Occupied occupied(fine);
  if (occupied.tones.size() < 2 || are_promoted_bytes(occupied.tones, range)) {
    return {range.low, range.high, density_steps + 1};
  }
  const double spacing = are_continuous(fine, occupied.tones) ? 0 : spacing_of(occupied);
  constexpr double most_values = 500.0 * density_steps;
  const double values = spacing > 0 ? std::min(range.span() / spacing, most_values) : most_values;
  const double few = std::max(1.0, std::nearbyint(values));
  if (few < 2 * fewest_steps &&
      few - std::nearbyint(reach_of_lone_pixels(occupied, range) / spacing) < fewest_steps) {
    return {range.low, range.high, static_cast<int>(few * std::nearbyint(density_steps / few)) + 1};
  }
  const double per_level = std::max(1.0, std::nearbyint(values / density_steps));
  // One value more or less in a bin no longer shows when there are many.
  const double steps =
      per_level > 32 ? density_steps : std::max(1.0, std::nearbyint(values / per_level));
  // Reversed, each bin lies above its level, and a tone on its edge goes up.
  const bool is_reversed = fine.input_range && fine.input_range->is_reversed;
  const double slack = is_reversed ? 0.999 - 0.5 / per_level : 0.5 / per_level;
  return {range.low, range.high, static_cast<int>(steps) + 1, slack};
}

// The first occupied tone, and one at each of even cumulative shares.
List<double> tones_by_rank(const Histogram& fine, const Occupied& occupied) {
  const auto& [tones, counts] = occupied;
  const std::optional<Levels> exact = fine.exact_levels();
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  const Levels shares(0, 1, rank_levels);
  List<double> chosen;
  double running = 0;
  int next = 0;
  for (size_t k = 0; k < tones.size(); ++k) {
    // A value that many pixels share is a jump, and needs a knot on either side.
    if (counts[k] / total > 1.0 / rank_levels && tones[k] > fine.levels.low()) {
      chosen.push_back(exact ? exact->range().clamped(std::ceil(tones[k]) - 1)
                             : fine.levels.position(fine.levels.level_of(tones[k]) - 1));
    }
    running += counts[k];
    for (; next < rank_levels && shares.position(next) <= running / total; ++next) {
      chosen.push_back(tones[k]);
    }
  }
  return chosen;
}

}  // namespace

std::optional<Levels> byte_levels(const InputRange& input_range, const Range& range) {
  const bool suits = input_range.type == PixelType::uint8 && range == range.rounded_outward() &&
                     range.span() >= fewest_steps && range.span() <= density_steps;
  return suits ? input_range.exact_levels(range) : std::nullopt;
}

Histogram for_design(Histogram whole, Basis basis) {
  if (basis != Basis::density) return std::move(whole).at_every_value();
  const auto fine = shared<const Histogram>(std::move(whole));
  Histogram coarse = fine->recounted(density_levels(*fine));
  if (!(fine->exact_levels() == coarse.levels)) coarse.fine = fine;
  return coarse;
}

Histogram around_its_tones(const Histogram& fine) {
  const std::optional<Levels> exact = fine.exact_levels();
  if (!exact || fine.levels.are_even()) return fine;
  List<double> knots;
  knots.reserve(3 * fine.counts.size() + 1);
  for (int level = 0; level < fine.levels.count(); ++level) {
    for (const int offset : {-1, 0, 1}) {
      const double tone = exact->range().clamped(std::floor(fine.levels.position(level)) + offset);
      if (knots.empty() || tone > knots.back()) knots.push_back(tone);
    }
  }
  return fine.recounted(Levels(std::move(knots)));
}

bool settles_density(const Histogram& some) {
  if (some.input_range && is_floating(some.input_range->type)) {
    // However all pixels are then binned, four occupied bins in a row leave a narrow gap.
    int in_a_row = 0, rows = 0;
    for (const double count : some.counts) {
      in_a_row = count > 0 ? in_a_row + 1 : 0;
      rows += int{in_a_row >= 4};
    }
    return rows > many_gaps * 5 / 4;
  }
  const Occupied occupied(some);
  return occupied.tones.size() > many_gaps + 1 && spacing_of(occupied) == 1;
}

Levels tile_levels(const Histogram& fine, Basis basis, bool counts_samples) {
  if (basis == Basis::density) return density_levels(fine);
  Levels finest = fine.exact_levels().value_or(fine.levels);
  const Occupied occupied(fine);
  // The channels behind luma also take the tones between and beyond those of the luma.
  const bool suffices = finest.count() <= rank_levels && (finest.are_even() || !counts_samples);
  if (suffices || occupied.tones.empty()) return finest;
  const bool are_few = occupied.tones.size() <= rank_levels;
  return with_even_levels(are_few ? occupied.tones : tones_by_rank(fine, occupied), finest.range());
}

Levels sample_levels(const Histogram& fine) {
  const std::optional<Levels> exact = fine.exact_levels();
  if (exact) return *exact;
  if (const LatticePart* const part = fine.levels.lattice_part()) {
    // The same lattice, as far as any sample can reach.
    const Range range = fine.levels.range();
    const Lattice all = part->lattice.over(range);
    List<double> knots{range.low};
    all.add_positions(all.first + int{all.position(all.first) == range.low}, all.last, knots);
    // A pile at the top keeps its level just below it.
    const double next_to_top = fine.levels.position(fine.levels.count() - 2);
    if (next_to_top > knots.back()) knots.push_back(next_to_top);
    knots.push_back(range.high);
    return Levels::at(std::move(knots));
  }
  Levels levels = with_even_levels(fine.levels.positions(), fine.levels.range());
  const bool has_outliers = fine.input_range && fine.input_range->inliers;
  return has_outliers ? with_even_levels(levels.positions(), fine.input_range->inlier_range())
                      : levels;
}

}  // namespace tonewright::core
