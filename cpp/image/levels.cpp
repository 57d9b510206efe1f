#include "image/levels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

namespace tonewright {
namespace {

constexpr int max_levels = 1 << 24;

void check_range(double low, double high, int64_t count) {
  if (count < 2 || count > max_levels || !(low < high) || !std::isfinite(high - low)) {
    throw std::invalid_argument("levels must be 2 to 2^24 values in a finite, increasing range");
  }
}

double steps_per_unit(double steps, double span) {
  return std::min(steps / span, std::numeric_limits<double>::max());
}

}  // namespace

Levels::Levels(double low, double high, int count, double slack)
    : low_(low), high_(high), count_(count), slack_(slack) {
  check_range(low, high, count);
  if (!(slack >= 0 && slack <= 0.5)) throw std::invalid_argument("slack must be 0 to 0.5");
  scale_ = steps_per_unit(count - 1, high - low);
}

Levels::Levels(std::vector<double> knots) : knots_(std::move(knots)) {
  const auto out_of_order = [](double a, double b) { return !(a < b); };
  if (knots_.empty() ||
      std::adjacent_find(knots_.begin(), knots_.end(), out_of_order) != knots_.end()) {
    throw std::invalid_argument("levels must increase strictly");
  }
  low_ = knots_.front();
  high_ = knots_.back();
  check_range(low_, high_, static_cast<int64_t>(knots_.size()));
  count_ = static_cast<int>(knots_.size());
  const int cells = std::clamp(4 * count_, 4096, 1 << 18);
  scale_ = steps_per_unit(cells, high_ - low_);
  guide_.assign(cells + 2, 0);
  for (const double knot : knots_) ++guide_[guide_cell(knot) + 1];
  // One more, so that the last knot has a gap above it like the others.
  knots_.push_back(std::numeric_limits<double>::infinity());
  for (size_t cell = 1; cell < guide_.size(); ++cell) guide_[cell] += guide_[cell - 1];
}

bool Levels::are_bytes_of(PixelType type) const {
  return type == PixelType::uint8 && knots_.empty() && low_ == 0 && high_ == 255 && count_ == 256;
}

bool Levels::suit_float(PixelType type) const {
  const double span = high_ - low_;
  const double reach = std::max(std::abs(low_), std::abs(high_));
  const bool exact_ends = static_cast<float>(low_) == low_ && static_cast<float>(high_) == high_;
  return fits_float(type) && span > 1e-20 && reach < 1e20 && count_ <= (1 << 17) &&
         (exact_ends || reach < 4 * span);
}

int Levels::guide_cell(double tone) const { return static_cast<int>((tone - low_) * scale_); }

Knots Levels::knots() const {
  return {knots_.data(), guide_.data(), low_, high_, scale_, count_ - 1};
}

template <class Real>
void Levels::bin(const Real* tones, int32_t* levels, int length) const {
  if (knots_.empty()) {
    const EvenLevels<Real> even{Real(low_), Real(scale_), Real(count_ - 1)};
    return kernels_for<Real>().bin(tones, levels, length, even, Real(slack_));
  }
  kernels_for<Real>().bin_at_knots(tones, levels, length, knots());
}

template <class Real>
void Levels::locate(const Real* tones, int32_t* levels, Real* fractions, int length) const {
  if (knots_.empty()) {
    const EvenLevels<Real> even{Real(low_), Real(scale_), Real(count_ - 1)};
    return kernels_for<Real>().locate(tones, levels, fractions, length, even, Real(high_));
  }
  kernels_for<Real>().locate_at_knots(tones, levels, fractions, length, knots());
}

template void Levels::bin(const float*, int32_t*, int) const;
template void Levels::bin(const double*, int32_t*, int) const;
template void Levels::locate(const float*, int32_t*, float*, int) const;
template void Levels::locate(const double*, int32_t*, double*, int) const;

}  // namespace tonewright
