#include "image/levels.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <stdexcept>
#include <utility>

#include "kernels/real_kernels.hpp"

namespace tonewright {
namespace {

constexpr int max_levels = 1 << 24;

void check_range(double low, double high, int64_t count) {
  if (count < 2 || count > max_levels || !(low < high) || !std::isfinite(high - low)) {
    throw std::invalid_argument("levels must be 2 to 2^24 values in a finite, increasing range");
  }
}

// Written so that NaN goes to `low`.
double clamped(double tone, double low, double high) {
  const double raised = tone > low ? tone : low;
  return raised < high ? raised : high;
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

// Finds, for each tone, how many knots come `before` it. Kept apart from the arithmetic around it
// and nearly free of branches, so that the loads of many pixels are under way at once.
template <class Real, class Before>
void Levels::search(const Real* tones, int32_t* found, int length, Before before) const {
  const double* const knots = knots_.data();
  const int32_t* const guide = guide_.data();
  const double low = low_, high = high_, scale = scale_;
  for (int i = 0; i < length; ++i) {
    found[i] = static_cast<int32_t>((clamped(tones[i], low, high) - low) * scale);
  }
  for (int i = 0; i < length; ++i) {
    const int32_t first = guide[found[i]], last = guide[found[i] + 1];
    const double tone = tones[i];
    if (last - first <= 1) {
      found[i] = first + static_cast<int32_t>(before(knots[first], tone));
    } else {
      found[i] = std::lower_bound(knots + first, knots + last, tone, before) - knots;
    }
  }
}

template <class Real>
void Levels::bin(const Real* tones, int32_t* levels, int length) const {
  if (knots_.empty()) {
    const EvenLevels<Real> even{Real(low_), Real(scale_), Real(count_ - 1)};
    return kernels_for<Real>().bin(tones, levels, length, even, Real(slack_));
  }
  search(tones, levels, length, std::less<>());
  for (int i = 0, top = count_ - 1; i < length; ++i) levels[i] = std::min(levels[i], top);
}

template <class Real>
void Levels::locate(const Real* tones, int32_t* levels, Real* fractions, int length) const {
  if (knots_.empty()) {
    const EvenLevels<Real> even{Real(low_), Real(scale_), Real(count_ - 1)};
    return kernels_for<Real>().locate(tones, levels, fractions, length, even, Real(high_));
  }
  search(tones, levels, length, std::less_equal<>());
  kernels_for<Real>().between_knots(tones, levels, fractions, length, knots_.data(), low_, high_);
}

template void Levels::bin(const float*, int32_t*, int) const;
template void Levels::bin(const double*, int32_t*, int) const;
template void Levels::locate(const float*, int32_t*, float*, int) const;
template void Levels::locate(const double*, int32_t*, double*, int) const;

}  // namespace tonewright
