#include "core/levels.hpp"

#include <atomic>
#include <mutex>
#include <numeric>
#include <utility>

#include "core/errors.hpp"
#include "core/lattice.hpp"
#include "simd/kernels/design_kernels.hpp"
#include "simd/kernels/octave_kernels.hpp"

namespace tonewright::core {
namespace {

void check_range(const Range& range, int64_t count) {
  require(count >= 2 && count <= Levels::max_count && range.is_proper(),
          "levels must be 2 to 2^24 values in a finite, increasing range");
}

double steps_per_unit(double steps, double span) {
  return std::min(steps / span, std::numeric_limits<double>::max());
}

// Mostly the first two say no.
std::optional<Octaves> octaves_of(const List<double>& knots) {
  if (knots.size() < 3 || knots[0] != 0 || knots[1] < 0x1p-124 || knots.back() > 0x1p124) return {};
  const int first = std::ilogb(knots[1]);
  for (size_t k = 1; k < knots.size(); ++k) {
    if (knots[k] != Levels::octave_step(first * Octaves::steps + int(k) - 1)) return {};
  }
  return Octaves{float(knots[1]), float(knots.back())};
}

}  // namespace

// Knots, and guides to them that are made when pixels first need them.
class Levels::Search {
 public:
  List<double> knots;
  std::optional<Octaves> octaves;

  // Until tones have been many, bisecting for them costs less than making the guides would.
  bool is_worth_guiding(int tones) {
    const auto enough = static_cast<int64_t>(knots.size()) / knots_per_bisection;
    return bisected_ > enough || (bisected_ += tones) > enough;
  }

  // The knots from `first` on that are these even levels, if all others are a few in the tails.
  struct EvenPart {
    int first;
    Levels levels;
  };
  const std::optional<EvenPart>& even_part() {
    std::call_once(scanned_, [this] { find_even_part(); });
    return even_part_;
  }

  const std::optional<LatticePart>& lattice_part(const Levels& levels) {
    std::call_once(matched_, [&] { lattice_part_ = LatticePart::of(levels); });
    return lattice_part_;
  }

  const Knots& get() {
    std::call_once(guided_, [this] { prepare(); });
    return ready_;
  }

 private:
  static constexpr int cells_per_close_knot = 3, knots_per_bisection = 8;
  static constexpr int fewest_even = 60, most_in_tails = 100;

  void find_even_part() {
    const int count = static_cast<int>(knots.size()) - 1;
    if (count < fewest_even) return;
    int first = count / 2, last = first + 1;
    const double step = knots[last] - knots[first];
    const auto is_even_after = [&](int k) {
      return std::abs(knots[k + 1] - knots[k] - step) < 1e-9 * step;
    };
    while (first > 0 && is_even_after(first - 1)) --first;
    while (last < count - 1 && is_even_after(last)) ++last;
    const int even = last - first + 1;
    const Range part{knots[first], knots[last]};
    if (even >= fewest_even && count - even <= most_in_tails &&
        !part.widened(0.05).holds({knots[0], knots[count - 1]})) {
      even_part_ = {first, {part.low, part.high, even}};
    }
  }

  // Over the knots from `first` up to `end`.
  Guide filled(Guide guide, int first, int end) {
    const int cells = cell_of(guide.high, guide) + 1;
    int32_t* const firsts = &firsts_[used_];
    used_ += cells + 1;
    firsts[0] = first;
    for (int knot = first; knot < end; ++knot) ++firsts[cell_of(knots[knot], guide) + 1];
    std::partial_sum(firsts, firsts + cells + 1, firsts);
    guide.firsts = firsts;
    return guide;
  }

  static Guide guide_between(double low, double high, int cells, bool has_octaves) {
    return {low, high, steps_per_unit(cells, high - low), has_octaves, nullptr};
  }

  void prepare() {
    const int count = static_cast<int>(knots.size()) - 1;
    const int even_cells = std::clamp(2 * count, std::min(16 * count, 4096), 1 << 18);
    // The two ends are those of the range, and often far from all other knots.
    const int skipped = count > 4 ? 1 : 0, some = count / 8;
    const double low = knots[skipped], high = knots[count - 1 - skipped];
    const bool crowd = (knots[some] - low) / (high - low) * even_cells < some / 2.0;
    Guide guide = guide_between(low, high, even_cells, crowd);
    const int cells = cell_of(high, guide);
    firsts_.resize(cells + 2 + size_t{cells_per_close_knot + 1} * count);
    guide = filled(guide, 0, count);
    closer_.resize(count);
    guides_.reserve(count / 2);
    for (int cell = 0; cell <= cells; ++cell) {
      const int first = guide.firsts[cell], end = guide.firsts[cell + 1];
      if (end - first < 2) continue;
      const Guide close =
          guide_between(knots[first], knots[end - 1], cells_per_close_knot * (end - first), false);
      closer_[first] = &guides_.emplace_back(filled(close, first, end));
    }
    ready_ = {knots.data(), count - 1, guide, closer_.data()};
  }

  std::atomic<int64_t> bisected_{0};
  std::once_flag guided_, scanned_, matched_;
  std::optional<LatticePart> lattice_part_;
  std::optional<EvenPart> even_part_;
  List<int32_t> firsts_;
  size_t used_ = 0;
  List<Guide> guides_;
  List<const Guide*> closer_;
  Knots ready_{};
};

Levels::Levels(double low, double high, int count, double slack)
    : low_(low), high_(high), count_(count), slack_(slack) {
  check_range(range(), count);
  require(slack >= 0 && slack < 1, "slack must be from 0 to under 1");
  step_ = (high - low) / (count - 1);
  scale_ = steps_per_unit(count - 1, high - low);
}

Levels::Levels(List<double> knots) : search_(shared<Search>()) {
  require(!knots.empty() && design_kernels().increase(knots.data(), int64_t(knots.size())),
          "levels must increase strictly");
  low_ = knots.front();
  high_ = knots.back();
  check_range(range(), static_cast<int64_t>(knots.size()));
  count_ = static_cast<int>(knots.size());
  search_->octaves = octaves_of(knots);
  // One more, so that the last knot has a gap above it like the others.
  knots.push_back(std::numeric_limits<double>::infinity());
  search_->knots = std::move(knots);
  knots_ = search_->knots.data();
}

Levels Levels::at(List<double> tones) {
  require(std::all_of(tones.begin(), tones.end(), [](double tone) { return std::isfinite(tone); }),
          "levels must be finite");
  // They are mostly one or two runs in order.
  if (const auto second = std::is_sorted_until(tones.begin(), tones.end()); second != tones.end()) {
    if (!std::is_sorted(second, tones.end())) std::sort(second, tones.end());
    List<double> merged(tones.size());
    std::merge(tones.begin(), second, second, tones.end(), merged.begin());
    tones = std::move(merged);
  }
  tones.erase(std::unique(tones.begin(), tones.end()), tones.end());
  return Levels(std::move(tones));
}

Levels Levels::integers(const Range& range) {
  require(range.is_proper() && range.span() < max_count, "too many integers to be levels");
  return {range.low, range.high, static_cast<int>(range.span()) + 1};
}

double Levels::octave_step(int number) {
  const int step = number & (Octaves::steps - 1);
  return std::ldexp(1 + double(step) / Octaves::steps, (number - step) / Octaves::steps);
}

List<double> Levels::positions() const {
  if (knots_) return {knots_, knots_ + count_};
  List<double> all(count_);
  write_positions(0, count_, all.data());
  return all;
}

void Levels::write_positions(int first, int count, double* positions) const {
  if (knots_) return void(std::copy_n(knots_ + first, count, positions));
  const double low = low_, step = step_;
  for (int k = 0; k < count; ++k) positions[k] = low + (first + k) * step;
  if (first + count == count_) positions[count - 1] = high_;
}

List<double> Levels::fractions() const {
  List<double> all(count_);
  for (int level = 0; level < count_; ++level) all[level] = fraction(level);
  return all;
}

bool Levels::operator==(const Levels& other) const {
  if (range() != other.range() || count_ != other.count_ || are_even() != other.are_even()) {
    return false;
  }
  return are_even() ? slack_ == other.slack_ : std::equal(knots_, knots_ + count_, other.knots_);
}

bool Levels::are_mostly_even() const { return are_even() || search_->even_part(); }

const LatticePart* Levels::lattice_part() const {
  if (are_even()) return nullptr;
  const std::optional<LatticePart>& part = search_->lattice_part(*this);
  return part ? &*part : nullptr;
}

bool Levels::are_bytes_of(PixelType type) const {
  return type == PixelType::uint8 && are_even() && low_ == 0 && high_ == 255 && count_ == 256;
}

bool Levels::are_words_of(PixelType type) const {
  return size_of(type) == 2 && !is_floating(type) && are_integers() && as_stored(low_, type) &&
         as_stored(high_, type);
}

bool Levels::suit_float(PixelType type) const {
  const double span = high_ - low_;
  const double reach = std::max(std::abs(low_), std::abs(high_));
  const bool exact_ends = static_cast<float>(low_) == low_ && static_cast<float>(high_) == high_;
  return fits_float(type) && span > 1e-20 && reach < 1e20 && count_ <= (1 << 17) &&
         (exact_ends || reach < 4 * span);
}

int Levels::level_of(double tone) const {
  if (knots_) return static_cast<int>(std::lower_bound(knots_, knots_ + count_ - 1, tone) - knots_);
  const double steps = (tone - low_) / step_ - slack_;
  if (!(steps > 0)) return 0;
  const auto below = static_cast<int>(std::min(steps, count_ - 1.0));
  return std::min(below + static_cast<int>(below < steps), count_ - 1);
}

template <class Real>
EvenLevels<Real> Levels::even() const {
  return {Real(low_), Real(scale_), Real(count_ - 1)};
}

template <class Real>
void Levels::bin(const Real* tones, int32_t* levels, int length) const {
  const TypedKernels<Real>& kernels = kernels_for<Real>();
  if (are_even()) return kernels.bin(tones, levels, length, even<Real>(), Real(slack_));
  if constexpr (std::is_same_v<Real, float>) {
    if (const auto& octaves = search_->octaves)
      return octave_kernels().bin(tones, levels, length, *octaves);
  }
  if (!search_->is_worth_guiding(length)) {
    for (int i = 0; i < length; ++i) levels[i] = level_of(tones[i]);
    return;
  }
  const LatticePart* const part = lattice_part();
  // The distance from any other centre has a rounding error.
  if (part == nullptr || part->lattice.centre != 0)
    return kernels.bin_at_knots(tones, levels, length, search_->get());
  const int start = part->start, end = part->end();
  kernels.bin_on_lattice(tones, levels, length, part->for_kernels);
  for (int i = 0; start > 0 && i < length; ++i) levels[i] += start;
  const auto low = Real(start > 0 ? knots_[start] : -HUGE_VAL);
  const auto high = Real(end < count_ ? knots_[end - 1] : HUGE_VAL);
  if (kernels.all_within(tones, length, low, high)) return;
  for (int i = 0; i < length; ++i) {
    if (tones[i] < low || tones[i] > high) levels[i] = level_of(tones[i]);
  }
}

template <class Real>
void Levels::locate(const Real* tones, int32_t* levels, Real* fractions, int length) const {
  const TypedKernels<Real>& kernels = kernels_for<Real>();
  if (are_even())
    return kernels.locate(tones, levels, fractions, length, even<Real>(), Real(high_));
  if constexpr (std::is_same_v<Real, float>) {
    if (const auto& octaves = search_->octaves)
      return octave_kernels().locate(tones, levels, fractions, length, *octaves);
  }
  const auto& part = search_->even_part();
  if (!part || (sizeof(Real) == sizeof(float) && !part->levels.suit_float(PixelType::float32)))
    return kernels.locate_at_knots(tones, levels, fractions, length, search_->get());
  part->levels.locate(tones, levels, fractions, length);
  for (int i = 0, first = part->first; first > 0 && i < length; ++i) levels[i] += first;
  constexpr int batch = 64;
  const auto low = Real(part->levels.low()), high = Real(part->levels.high());
  for (int done = 0; done < length; done += batch) {
    const int end = std::min(done + batch, length);
    if (kernels.all_within(tones + done, end - done, low, high)) continue;
    for (int i = done; i < end; ++i) {
      if (tones[i] < low || tones[i] > high)
        kernels.locate_at_knots(tones + i, levels + i, fractions + i, 1, search_->get());
    }
  }
}

template void Levels::bin(const float*, int32_t*, int) const;
template void Levels::bin(const double*, int32_t*, int) const;
template void Levels::locate(const float*, int32_t*, float*, int) const;
template void Levels::locate(const double*, int32_t*, double*, int) const;

}  // namespace tonewright::core
