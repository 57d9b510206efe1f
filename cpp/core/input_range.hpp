// The image behind a histogram, and the input range that follows from it.
#pragma once

#include "core/image/image.hpp"
#include "core/levels.hpp"

namespace tonewright::core {

struct InputRange {
  PixelType type = PixelType::uint8;
  std::optional<Range> in_range;
  std::optional<int> bits;
  // The least and greatest valid sample, where they were looked for and there are any.
  std::optional<Range> extent;
  // What stands in for the extent, if the default range is to leave some samples out.
  std::optional<Range> inliers{};
  // The shares of the output that are kept for those below it, and for those above.
  std::array<double, 2> tail_shares{};
  // Whether the in_range was given from its high end, which is then black. See mirroring.hpp.
  bool is_reversed = false;

  static InputRange of(PixelType type, const std::optional<Range>& in_range,
                       std::optional<int> bits) {
    InputRange made{type, in_range ? std::optional(in_range->ascending()) : std::nullopt, bits, {}};
    made.is_reversed = made.in_range != in_range;
    return made;
  }
  static InputRange of(const Image& image, int64_t group) {
    const bool has_own = !image.channel_ranges.empty();
    return of(image.pixels.type, has_own ? image.channel_ranges.at(group) : image.in_range,
              image.bits);
  }

  // Notes the extent, and refuses one that goes beyond `bits`.
  void set_extent(const Range& found);

  // Whether the levels are known without looking at the pixels.
  bool spans_all_bytes() const;
  // The nominal range, widened to hold floats that lie outside it.
  Range enclosing_range() const;
  // The input's black and white for a fixed curve: those given, or else the type's.
  Range fixed_range() const { return range(false); }
  // The same for a histogram, which spans only the extent of deep integers.
  Range measured_range() const { return range(true); }
  // Whether that range is the extent; and what it would be without outliers.
  bool follows_extent() const { return follows_extent(true); }
  Range inlier_range() const { return without_outliers().measured_range(); }
  InputRange without_outliers() const { return {type, in_range, bits, inliers ? inliers : extent}; }
  // A level for every value in a range, if there are few enough. Its ends may lie between values.
  std::optional<Levels> exact_levels(const Range& range) const;

 private:
  bool follows_extent(bool fits_integers) const;
  Range range(bool fits_integers) const;
};

}  // namespace tonewright::core
