#include "methods/automatic/border.hpp"

namespace tonewright::core::automatic {
namespace {

// Each range is from no border to a sure one.
constexpr Range narrow{0.2, 0.08};
constexpr Range gap_width{0.06, 0.13}, gap_over_next{2, 4};
// A large dark part may be a silhouette, so its gap must be wider.
constexpr double gap_per_share = 0.15;
// What lies within is a picture if its middle half spans this.
constexpr Range varied{0.01, 0.03};

// Fewer pixels may be a bird or a lamp, and more are the ground behind an object. A large area must
// also be nearer to its end, or it is a sky or a silhouette.
struct End {
  double tone;
  Range fewest, most, distance;
  double distance_per_share;
};
constexpr End black_end{0, {0.022, 0.038}, {0.62, 0.52}, {0.17, 0.12}, 0.1},
    white_end{1, {0.045, 0.085}, {0.45, 0.35}, {0.33, 0.19}, 0.5};

// The parts run inward from the end. `is_framed` is the likelihood of a border at the other.
Border border_at(const End& end, const Summary::Parts& parts, double is_framed) {
  constexpr int count = Summary::part_count;
  double likelihood = 0, weights = 0, shares = 0;
  // Two parts may lie within the gap.
  for (int edge = 1; edge + 5 < count; ++edge) {
    const double inside = parts[edge + 2], gap = std::abs(inside - parts[edge - 1]);
    if (gap <= gap_width.low) continue;
    const double share =
        (edge + std::abs(2 * inside - parts[edge] - parts[edge + 1]) / gap) / count;
    const double distance =
        std::abs(mean_of(parts, edge) - end.tone) + end.distance_per_share * share;
    const double next = std::abs(parts[edge + 5] - inside) + 1e-9;
    const int quarter = (count - edge) / 4;
    const double is_edge =
        std::max(ramp(share, end.fewest), is_framed) * ramp(share, end.most) *
        ramp(distance, end.distance) * ramp(std::abs(parts[edge - 1] - parts[0]), narrow) *
        ramp(gap - gap_per_share * share, gap_width) * ramp(gap / next, gap_over_next) *
        ramp(std::abs(parts[count - 1 - quarter] - parts[edge + quarter]), varied);
    likelihood = std::max(likelihood, is_edge);
    weights += is_edge;
    shares += is_edge * share;
  }
  return {likelihood, weights > 0 ? shares / weights + border_margin : 0};
}

}  // namespace

std::array<Border, 2> borders_of(const Summary::Parts& parts, std::optional<double> framing) {
  Summary::Parts from_white = parts;
  std::reverse(from_white.begin(), from_white.end());
  Border black = border_at(black_end, parts, 0),
         white = border_at(white_end, from_white, black.likelihood);
  // Print has nothing between its black and its white.
  const double is_picture = ramp(black.share + white.share, 0.85, 0.75);
  black.likelihood *= is_picture * framing.value_or(1);
  // White above a picture that has its own black is a sky.
  white.likelihood *=
      is_picture * framing.value_or(std::max(black.likelihood, ramp(parts[0], 0.08, 0.2)));
  return {black, white};
}

}  // namespace tonewright::core::automatic
