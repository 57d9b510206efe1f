#include "image/levels.hpp"

#include <algorithm>
#include <cmath>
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
  return tone > low ? std::min(tone, high) : low;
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

int Levels::first_not_below(double tone) const {
  const int cell = guide_cell(tone);
  const int first = guide_[cell];
  const int last = guide_[cell + 1];
  if (last - first <= 1) return first + static_cast<int>(knots_[first] < tone);
  const double* const knots = knots_.data();
  return static_cast<int>(std::lower_bound(knots + first, knots + last, tone) - knots);
}

template <class Real>
void Levels::bin(const Real* tones, int32_t* levels, int length) const {
  if (knots_.empty()) {
    const EvenLevels<Real> even{Real(low_), Real(scale_), Real(count_ - 1)};
    return kernels_for<Real>().bin(tones, levels, length, even, Real(slack_));
  }
  for (int i = 0; i < length; ++i) levels[i] = first_not_below(clamped(tones[i], low_, high_));
}

template <class Real>
void Levels::locate(const Real* tones, int32_t* levels, Real* fractions, int length) const {
  if (knots_.empty()) {
    const EvenLevels<Real> even{Real(low_), Real(scale_), Real(count_ - 1)};
    return kernels_for<Real>().locate(tones, levels, fractions, length, even, Real(high_));
  }
  for (int i = 0; i < length; ++i) {
    const double tone = clamped(tones[i], low_, high_);
    const int above = first_not_below(tone);
    const int below = above - static_cast<int>(knots_[above] != tone);
    const int start = std::max(above - 1, 0);
    levels[i] = below;
    fractions[i] = Real((tone - knots_[below]) / (knots_[start + 1] - knots_[start]));
  }
}

template void Levels::bin(const float*, int32_t*, int) const;
template void Levels::bin(const double*, int32_t*, int) const;
template void Levels::locate(const float*, int32_t*, float*, int) const;
template void Levels::locate(const double*, int32_t*, double*, int) const;

}  // namespace tonewright
