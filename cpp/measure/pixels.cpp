#include "measure/pixels.hpp"

#include "measure/extent.hpp"

namespace tonewright {

Range ImagePixels::extent() { return tonewright::extent(image_.samples(group_)); }

Census ImagePixels::list_tones() { return tonewright::list_tones(image_.samples(group_)); }

Census ImagePixels::bin_tones(const Levels& levels) {
  return tonewright::bin_tones(image_.samples(group_), levels);
}

Tallies ImagePixels::count(const Levels& levels, const Grid& grid, const Statistic& statistic) {
  if (statistic.kind == Gathering::samples) {
    Image linked = image_;
    linked.colour = Colour::linked;
    Tallies tallies = count(levels, grid, {});
    tallies.chosen = ImagePixels(linked, 0).count(levels, grid, {}).counts;
    return tallies;
  }
  const bool positions_matter = grid.count() > 1 || statistic.kind != Gathering::nothing;
  return tonewright::count(positions_matter ? image_.planes(group_) : image_.samples(group_),
                           levels, grid, statistic, image_.weights);
}

}  // namespace tonewright
