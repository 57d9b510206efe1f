#include "apply/segments.hpp"

#include <utility>

#include "runtime/platform.hpp"

namespace tonewright {
namespace {

// Preparing this many levels or cells costs about as much as searching for one pixel.
constexpr int64_t prepared_per_search = 2;
// With more of its levels sharing cells, a curve's cells are poor; and then useless.
constexpr double few_shared = 0.02, most_shared = 0.25;

template <class Real>
Real at_or_below(double value) {
  const auto nearest = static_cast<Real>(value);
  return nearest > value ? std::nextafter(nearest, Real(-infinite)) : nearest;
}

double share_repeated(const std::vector<int32_t>& cells) {
  int repeats = 0;
  for (size_t k = 1; k < cells.size(); ++k) repeats += int{cells[k] == cells[k - 1]};
  return repeats / double(cells.size());
}

}  // namespace

template <class Real>
Segments<Real>::Segments(const Curve& curve, int64_t tones)
    : curve_{curve.levels, {}, curve.output, curve.values},
      even_cells_(Levels::survey(curve.levels.range())),
      low_(at_or_below<Real>(curve.levels.low())),
      high_(-at_or_below<Real>(-curve.levels.high())) {
  const int count = curve.levels.count();
  if (tones * prepared_per_search < count) return;
  if (tones * prepared_per_search >= even_cells_.count()) fill_cells();
  by_level_.resize(by_cell_.empty() ? count : 0);
  for (size_t level = 0; level < by_level_.size(); ++level) by_level_[level] = segment(int(level));
}

template <class Real>
inline Segment<Real> Segments<Real>::segment(int level) const {
  const Levels& levels = curve_.levels;
  const double* const values = curve_.row(0);
  double value = values[level];
  if (level == 0) return {low_, 1, Real(value), 0};
  const double below = levels.position(level - 1), above = levels.position(level);
  // The lane cannot hold every level, so a segment ends at the last tone that lies on it.
  const Real end = level == levels.count() - 1 ? high_ : at_or_below<Real>(above);
  if (below < end && end < above)
    value += (above - end) / (above - below) * (values[level - 1] - value);
  return {end, std::max(Real(end - below), std::numeric_limits<Real>::denorm_min()), Real(value),
          Real(values[level - 1]) - Real(value)};
}

template <class Real>
void Segments<Real>::find_cells(const Real* tones, int32_t* cells, int length) const {
  even_cells_.bin(tones, cells, length);
  if (magnitudes_) kernels_for<Real>().add_magnitudes(tones, cells, length, *magnitudes_);
}

template <class Real>
void Segments<Real>::fill_cells() {
  const Levels& levels = curve_.levels;
  const int count = levels.count();
  std::vector<Real> ends(count, Real(infinite));
  for (int level = 0; level + 1 < count; ++level)
    ends[level] = at_or_below<Real>(levels.position(level));
  std::vector<int32_t> cells(count);
  find_cells(ends.data(), cells.data(), count);
  const auto are_shared = [&](double most) { return count > 256 && share_repeated(cells) > most; };
  if (are_shared(few_shared)) {
    magnitudes_ = {levels.low(),
                   std::min(1 / levels.range().span(), std::numeric_limits<double>::max())};
    find_cells(ends.data(), cells.data(), count);
    if (are_shared(most_shared)) return;
  }
  by_cell_.resize(cells.back() + 1);
  for (int level = 0, cell = 0; level < count; ++level) {
    const Segment<Real> own = segment(level);
    for (; cell <= cells[level]; ++cell) by_cell_[cell] = own;
  }
}

template <class Real>
void Segments<Real>::map(const Real* tones, Real* out, int length) const {
  if (by_cell_.empty()) return map_by_search(tones, out, length);
  int32_t cells[run_length<Real>], places[run_length<Real>];
  find_cells(tones, cells, length);
  const int missed = kernels_for<Real>().follow_segments(by_cell_.data(), cells, tones, out, length,
                                                         low_, high_, places);
  if (missed == 0) return;
  Real beyond[run_length<Real>], found[run_length<Real>];
  for (int k = 0; k < missed; ++k) beyond[k] = tones[places[k]];
  map_by_search(beyond, found, missed);
  for (int k = 0; k < missed; ++k) out[places[k]] = found[k];
}

template <class Real>
void Segments<Real>::map_by_search(const Real* tones, Real* out, int length) const {
  int32_t levels[run_length<Real>], none_missed[run_length<Real>];
  curve_.levels.bin(tones, levels, length);
  Segment<Real> own[run_length<Real>];
  for (int i = 0; by_level_.empty() && i < length; ++i)
    own[i] = segment(std::exchange(levels[i], i));
  kernels_for<Real>().follow_segments(by_level_.empty() ? own : by_level_.data(), levels, tones,
                                      out, length, low_, high_, none_missed);
}

template class Segments<float>;
template class Segments<double>;

}  // namespace tonewright
