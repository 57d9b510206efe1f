#include "methods/automatic/border.hpp"

namespace tonewright::core::automatic {
namespace {

// Each range is from no border to a sure one. Fewer pixels may be a bird in the sky.
constexpr Range fewest{0.015, 0.04}, narrow{0.16, 0.1};
constexpr Range gap_width{0.1, 0.18}, gap_over_width{0.8, 1.4};

// More pixels are the ground behind an object. A large area must also be nearer to its end, or it
// is a sky or a silhouette.
struct End {
  double tone;
  Range most, distance;
  double distance_per_share;
};
constexpr End black_end{0, {0.62, 0.52}, {0.17, 0.12}, 0.1},
    white_end{1, {0.45, 0.35}, {0.33, 0.19}, 0.5};

// The parts run inward from the end.
Border border_at(const End& end, const Summary::Parts& parts) {
  Border border;
  // One part may lie within the gap, along the border's edge.
  for (int edge = Summary::part_count - 2; edge > 0; --edge) {
    const double gap = std::abs(parts[edge + 1] - parts[edge - 1]);
    if (gap > gap_width.low) {
      const double share =
          (edge + std::abs(parts[edge + 1] - parts[edge]) / gap) / Summary::part_count;
      const double width = std::abs(parts[edge - 1] - parts[0]) + 1e-9;
      const double distance =
          std::abs(mean_of(parts, edge) - end.tone) + end.distance_per_share * share;
      border.likelihood =
          std::max(border.likelihood, ramp(distance, end.distance) * ramp(share, fewest) *
                                          ramp(share, end.most) * ramp(width, narrow) *
                                          ramp(gap, gap_width) * ramp(gap / width, gap_over_width));
    }
    border.shares[edge] = border.likelihood;
  }
  border.shares[0] = border.likelihood;
  for (double& share : border.shares) share = share > 0 ? share / border.likelihood : 0;
  return border;
}

}  // namespace

std::array<Border, 2> borders_of(const Summary::Parts& parts) {
  Summary::Parts from_white = parts;
  std::reverse(from_white.begin(), from_white.end());
  Border black = border_at(black_end, parts), white = border_at(white_end, from_white);
  std::reverse(white.shares.begin(), white.shares.end());
  // Print has nothing between its black and its white.
  const double is_picture = ramp(mean_of(black.shares) + mean_of(white.shares), 0.85, 0.75);
  black.likelihood *= is_picture;
  white.likelihood *= is_picture;
  return {black, white};
}

}  // namespace tonewright::core::automatic
