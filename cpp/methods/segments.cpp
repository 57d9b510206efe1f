// Fixed curves made of straight segments and jumps.
#include "methods/common/fixed.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::methods {
namespace {

using Point = std::array<double, 2>;

// Straight between the points and level beyond them. At a jump it takes the later point.
double polyline_at(const std::vector<Point>& points, double x) {
  const auto next = std::upper_bound(points.begin(), points.end(), x,
                                     [](double at, const Point& point) { return at < point[0]; });
  if (next == points.begin()) return points.front()[1];
  const auto [start, height] = next[-1];
  if (next == points.end() || x == start) return height;
  // From a start as far off as the least int64, small numbers would be lost in rounding.
  const Point& from = x - start > 0x1p53 && (*next)[0] - x < x - start ? *next : next[-1];
  const double value = ((*next)[1] - height) / ((*next)[0] - start) * (x - from[0]) + from[1];
  return std::isnan(value) ? height : value;  // Differences of huge numbers overflow.
}

// Where a line leaves the range, saturation makes a corner of its own.
std::vector<double> corners_of(const std::vector<Point>& points, const Range& range) {
  std::vector<double> corners{points[0][0]};
  for (size_t k = 1; k < points.size(); ++k) {
    corners.push_back(points[k][0]);
    std::vector<Point> inverse{{points[k - 1][1], points[k - 1][0]}, {points[k][1], points[k][0]}};
    if (inverse[0][0] > inverse[1][0]) std::swap(inverse[0], inverse[1]);
    for (const double limit : {range.low, range.high})
      corners.push_back(polyline_at(inverse, limit));
  }
  return corners;
}

}  // namespace

Designer threshold(double level) {
  require(std::isfinite(level), "level must be finite");
  return fixed([level](const Domain& domain, const Range& output) {
    const double at = domain.stored(level);
    return segmented(domain, output, {at},
                     [&](double tone) { return tone > at ? output.high : output.low; });
  });
}

Designer piecewise(const std::vector<Point>& points) {
  const auto is_finite = [](const Point& p) { return std::isfinite(p[0]) && std::isfinite(p[1]); };
  const auto by_input = [](const Point& a, const Point& b) { return a[0] < b[0]; };
  require(!points.empty() && std::all_of(points.begin(), points.end(), is_finite) &&
              std::is_sorted(points.begin(), points.end(), by_input),
          "points must be finite, and in order of input");
  return fixed([points](const Domain& domain, const Range& output) {
    const Range& range = domain.range;
    std::vector<Point> line = points;
    if (line.front()[0] > range.low) line.insert(line.begin(), Point{range.low, range.low});
    if (line.back()[0] < range.high) line.push_back({range.high, range.high});
    return segmented(domain, output, corners_of(line, range), [&](double tone) {
      return domain.carried_to(output, polyline_at(line, tone));
    });
  });
}

Designer slice_levels(const Range& band, bool keep, std::optional<double> highlight) {
  require(
      std::isfinite(band.low) && std::isfinite(band.high) && std::isfinite(highlight.value_or(0)),
      "low, high and highlight must be finite");
  return fixed([=](const Domain& domain, const Range& output) {
    const double low = domain.stored(band.low), high = domain.stored(band.high);
    if (low > high) refuse("low must be at most high, not %g with high=%g", low, high);
    const double lit =
        highlight ? domain.carried_to(output, domain.stored(*highlight)) : output.high;
    return segmented(domain, output, {low, high}, [&](double tone) {
      if (tone >= low && tone <= high) return lit;
      return keep ? domain.carried_to(output, tone) : output.low;
    });
  });
}

// T. Arici, S. Dikbas and Y. Altunbasak, "A Histogram Modification Framework and Its Application
// for Image Contrast Enhancement", equation 2.
Designer black_white_stretch(std::optional<double> black, std::optional<double> white,
                             double black_slope, double white_slope) {
  require(black_slope >= 0 && black_slope <= 1 && white_slope >= 0 && white_slope <= 1,
          "black_slope and white_slope must be from 0 to 1");
  return fixed([=](const Domain& domain, const Range& output) {
    const Range& range = domain.range;
    const double dark = black ? domain.stored(*black) : range.at(0.1);
    const double bright = white ? domain.stored(*white) : range.at(0.9);
    if (!(range.low <= dark && dark < bright && bright <= range.high)) {
      refuse("black must be below white, and both within %g..%g", range.low, range.high);
    }
    const std::vector<Point> line{{range.low, 0},
                                  {dark, range.fraction_of(dark) * black_slope},
                                  {bright, 1 - (1 - range.fraction_of(bright)) * white_slope},
                                  {range.high, 1}};
    return segmented(domain, output, {line[0][0], line[1][0], line[2][0], line[3][0]},
                     [&](double tone) { return output.at(polyline_at(line, tone)); });
  });
}

}  // namespace tonewright::core::methods
