#include "methods/common/designer.hpp"

#include "core/mixing.hpp"
#include "methods/common/sparse_tiles.hpp"
#include "methods/common/veil.hpp"

namespace tonewright::core {
namespace {

// With a knot at a flat image's one tone, interpolation cannot round it.
Levels line_levels(const Histogram& tones, const Origin& origin) {
  if (origin.is_whole_bytes()) return Levels::bytes();
  const Range range = origin.enclosing_range();
  const Histogram& fine = tones.finest();
  const int level = fine.only_level().value_or(-1);
  return Levels::at({range.low, level < 0 ? range.low : fine.levels.position(level), range.high});
}

// The straight line, which keeps every pixel as it is unless the type or the range changes.
Curve unchanged(const Histogram& tones, const Output& output) {
  const bool spans_type = tones.origin && !tones.origin->in_range;
  const Levels levels = spans_type ? line_levels(tones, *tones.origin) : tones.levels;
  const bool is_identity = spans_type && output.is_like_input;
  Curve line{levels, tones.grid, is_identity ? levels.range() : output.range};
  line.is_identity = is_identity;
  for (int level = 0; level < levels.count(); ++level) {
    line.values[level] = levels.range() == line.output ? levels.position(level)
                                                       : line.output.at(levels.fraction(level));
  }
  for (int64_t tile = 1; tile < tones.grid.count(); ++tile) {
    std::copy_n(line.row(0), levels.count(), line.row(tile));
  }
  return line;
}

}  // namespace

Curve design(const Designer& designer, Histogram tones, const Output& output,
             const std::optional<Index3>& shape, bool may_meet_luma) {
  require(output.range.is_proper(), "out_range must be finite and increase");
  if (designer.needs.basis != Basis::fixed) {
    if (std::optional<Curve> line = line_if_flat(tones, output)) return std::move(*line);
    if (tones.grid.is_tiled()) top_up(tones, shape);
  }
  Curve curve = designer.design(tones, output.range);
  if (!curve.is_identity) {
    if (designer.needs.basis != Basis::fixed && !designer.chooses_chroma) {
      require(
          curve.levels.count() == tones.levels.count() && curve.grid.count() == tones.grid.count(),
          "a design must keep the histogram's levels");
      if (may_meet_luma) curve.chroma.black = veil_removed_by(curve, tones);
    }
    curve.mix = mix_for(tones.origin, curve.levels.range(), curve.output, output);
    return curve;
  }
  Curve line = unchanged(tones, output);
  line.details = std::move(curve.details);
  return line;
}

std::optional<Curve> line_if_flat(const Histogram& tones, const Output& output) {
  return tones.finest().only_level() ? std::optional(unchanged(tones, output)) : std::nullopt;
}

}  // namespace tonewright::core
