#include "histogram/light.hpp"

#include <numeric>

#include "simd/kernels/octave_kernels.hpp"

namespace tonewright::core {
namespace {

// The levels span so many stops below the brightest light. They end at a whole multiple of
// `coarse_stops`, so that most frames of a video share them.
constexpr int spanned_stops = 44, coarse_stops = 4;
// Light that is so many stops above this share of the pixels is left beyond them.
constexpr int furthest_stops = 24;
constexpr double bulk_share = 0.9;

int stop_above(double light) {
  return int(std::ceil((std::ilogb(light) + 1.0) / coarse_stops)) * coarse_stops;
}

// Light is the distance from black. White is known for short integers, or if the caller gives it.
class Scale {
 public:
  explicit Scale(const InputRange& image)
      : has_white_(image.in_range || image.bits || is_short_integer(image.type)),
        is_reversed_(image.is_reversed),
        range_(image.in_range.value_or(Range{0, nominal_range(image.type, image.bits).high})),
        darkest_(is_floating(image.type) || image.in_range ? -1000 : -coarse_stops) {
    if (!has_white_ && image.extent && image.extent->high > 0) range_.high = image.extent->high;
  }

  int darkest() const { return darkest_; }
  int brightest() const {
    return std::clamp(stop_above(range_.span()), darkest_ + coarse_stops, 1020);
  }

  // Black, and every so many steps between two stops.
  Levels levels(int low, int high, int stride) const {
    const auto tone_of = [&](double light) {
      // Reversed, light that is just at a level must still count with what is fainter.
      const double tone = is_reversed_ ? range_.high - light * (1 + 0x1p-30) : range_.low + light;
      return has_white_ ? range_.clamped(tone) : tone;
    };
    List<double> tones{tone_of(0)};
    for (int step = std::max(low, darkest_) * Octaves::steps; step <= high * Octaves::steps;
         step += stride)
      tones.push_back(tone_of(Levels::octave_step(step)));
    if (has_white_) tones.push_back(tone_of(HUGE_VAL));
    return Levels::at(std::move(tones));
  }

  // The stop above the bulk of the pixels that are not black, if there are any.
  std::optional<int> bulk_of(const Histogram& histogram) const {
    List<double> counts = histogram.summed_tiles();
    // A bin lies below its level. Reversed, the first is black together with the faintest light.
    if (is_reversed_) std::reverse(counts.begin(), counts.end());
    counts[0] = 0;
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    if (counts.back() == 0) return std::nullopt;
    const Levels& levels = histogram.levels;
    const auto bin =
        int(std::lower_bound(counts.begin(), counts.end(), bulk_share * counts.back()) -
            counts.begin());
    return stop_above(is_reversed_ ? range_.high - levels.position(levels.count() - 1 - bin)
                                   : levels.position(bin) - range_.low);
  }

 private:
  bool has_white_, is_reversed_;
  Range range_;
  int darkest_;
};

}  // namespace

Histogram measure_light(Pixels& pixels, const PlaneInfo& plane_info) {
  InputRange image = plane_info.input_range;
  if (image.bits || !(image.in_range || is_short_integer(image.type)))
    image.set_extent(pixels.extent());
  const Scale scale(image);
  const auto counted = [&](const Levels& levels, const Grid& grid) {
    return Histogram{levels, grid, pixels.count(levels, grid, {}).counts, image};
  };
  const auto below = [&](int top) {
    return counted(scale.levels(top - spanned_stops, top, 1), plane_info.grid);
  };
  const int top = scale.brightest();
  Histogram found = below(top);
  const std::optional<int> bulk = scale.bulk_of(found);
  if (bulk && *bulk + furthest_stops >= top) return found;
  // A fill value, or a pixel that has gone wrong.
  const Levels all = scale.levels(scale.darkest(), top, coarse_stops * Octaves::steps);
  const int true_bulk = scale.bulk_of(counted(all, {})).value_or(top);
  return below(std::min(true_bulk + furthest_stops - coarse_stops, top));
}

}  // namespace tonewright::core
