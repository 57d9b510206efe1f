#include "apply/segments.hpp"

#include "runtime/platform.hpp"

namespace tonewright {
namespace {

// Preparing this many levels or cells costs about as much as searching for one pixel.
constexpr int64_t prepared_per_search = 2;
// With more of its levels sharing cells, a curve's cells are poor; and then useless.
constexpr double few_shared = 0.02, most_shared = 0.25;

template <class Real>
Real at_or_above(double value) {
  const auto near_value = static_cast<Real>(value);
  return near_value < value ? std::nextafter(near_value, Real(infinite)) : near_value;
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
      // A measured histogram has at most one level in each bin of its survey.
      even_cells_(curve.levels.are_even() ? curve.levels : Levels::survey(curve.levels.range())),
      low_(-at_or_above<Real>(-curve.levels.low())),
      high_(at_or_above<Real>(curve.levels.high())) {
  const int count = curve.levels.count();
  if (tones * prepared_per_search < count) return;
  by_level_.resize(count + 2);
  for (int level = -1; level < count; ++level) by_level_[level + 1] = segment(level);
  by_level_[count + 1] = by_level_[count];
  if (tones * prepared_per_search >= even_cells_.count()) fill_cells();
}

template <class Real>
Segment<Real> Segments<Real>::segment(int level) const {
  const Levels& levels = curve_.levels;
  const double* const values = curve_.row(0);
  constexpr Real narrowest = std::numeric_limits<Real>::denorm_min();
  if (level < 0) return {low_, narrowest, Real(values[0]), Real(values[0])};
  const double below = levels.position(level);
  const Real start = at_or_above<Real>(below);
  double from = values[level];
  if (level == levels.count() - 1) return {start, Real(infinite), Real(from), Real(from)};
  const double above = levels.position(level + 1), to = values[level + 1];
  // The lane cannot hold every level, so a segment starts at the first tone that lies on it.
  if (start != below && start < above) from += (start - below) / (above - below) * (to - from);
  return {start, std::max(Real(above - start), narrowest), Real(from), Real(to)};
}

template <class Real>
void Segments<Real>::find_cells(const Real* tones, int32_t* cells, int length) const {
  even_cells_.bin(tones, cells, length);
  if (magnitudes_) kernels_for<Real>().add_magnitudes(tones, cells, length, *magnitudes_);
}

template <class Real>
void Segments<Real>::fill_cells() {
  const int count = curve_.levels.count();
  std::vector<Real> starts(count);
  for (int level = 0; level < count; ++level) starts[level] = by_level_[level + 1].start;
  std::vector<int32_t> cells(count);
  find_cells(starts.data(), cells.data(), count);
  if (share_repeated(cells) > few_shared) {
    const Range range = curve_.levels.range();
    magnitudes_ = {range.low, std::min(1 / range.span(), std::numeric_limits<double>::max())};
    find_cells(starts.data(), cells.data(), count);
    if (share_repeated(cells) > most_shared) return;
  }
  // The last level is the top of the range, so no tone has a later cell.
  by_cell_.resize(cells.back() + 2);
  auto unset = by_cell_.begin();
  for (int level = 0; level < count; ++level) {
    for (const auto end = by_cell_.begin() + cells[level]; unset <= end; ++unset)
      *unset = by_level_[level];
  }
  by_cell_.back() = by_level_.back();
}

template <class Real>
void Segments<Real>::map(const Real* tones, Real* out, int length) const {
  if (by_cell_.empty()) return map_by_search(tones, out, length);
  int32_t cells[run_length<Real>];
  const LaneKernels<Real>& kernels = kernels_for<Real>();
  Real inside[run_length<Real>];
  kernels.saturate(tones, inside, length, low_, high_);
  find_cells(inside, cells, length);
  if (kernels.interpolate(by_cell_.data(), cells, inside, out, length, 1)) return;

  int32_t* const places = cells;
  int missed = 0;
  for (int i = 0; i < length; ++i) {
    places[missed] = i;
    inside[missed] = inside[i];
    missed += int{std::isnan(out[i])};
  }
  Real found[run_length<Real>];
  map_by_search(inside, found, missed);
  for (int k = 0; k < missed; ++k) out[places[k]] = found[k];
}

template <class Real>
void Segments<Real>::map_by_search(const Real* tones, Real* out, int length) const {
  const LaneKernels<Real>& kernels = kernels_for<Real>();
  Real inside[run_length<Real>];
  int32_t passed[run_length<Real>];
  kernels.saturate(tones, inside, length, low_, high_);
  curve_.levels.count_passed(inside, passed, length);
  Segment<Real> own[2 * run_length<Real>];
  for (int i = 0; by_level_.empty() && i < length; ++i) {
    own[2 * i] = own[2 * i + 1] = segment(passed[i] - 1);
    passed[i] = 2 * i;
  }
  kernels.interpolate(by_level_.empty() ? own : by_level_.data(), passed, inside, out, length,
                      Real(not_a_number));
}

template class Segments<float>;
template class Segments<double>;

}  // namespace tonewright
