#include "methods/common/curve_builder.hpp"

#include "core/mirroring.hpp"
#include "core/mixing.hpp"
#include "methods/common/black_point.hpp"
#include "methods/common/sparse_tiles.hpp"
#include "methods/common/tails.hpp"

namespace tonewright::core {
namespace {

// With a knot at a flat image's one tone, interpolation cannot round it.
Levels line_levels(const Histogram& histogram, const InputRange& input_range) {
  if (input_range.spans_all_bytes()) return Levels::bytes();
  const Range range = input_range.enclosing_range();
  const Histogram& fine = histogram.finest();
  const int level = fine.only_level().value_or(-1);
  return Levels::at({range.low, level < 0 ? range.low : fine.levels.position(level), range.high});
}

// The straight line, which keeps every pixel as it is unless the type or the range changes.
Curve unchanged(const Histogram& histogram, const Output& output) {
  const bool spans_type = histogram.input_range && !histogram.input_range->in_range;
  const Levels levels =
      spans_type ? line_levels(histogram, *histogram.input_range) : histogram.levels;
  const bool is_identity = spans_type && output.is_like_input;
  Curve line{levels, histogram.grid, is_identity ? levels.range() : output.range};
  line.is_identity = is_identity;
  // Pixels that were not counted may lie beyond it.
  if (is_identity && output.amount == 0) line.mix = Mix{0, line.output, line.output};
  line.chroma.is_from_white = histogram.input_range && histogram.input_range->is_reversed;
  if (output.is_reversed != line.chroma.is_from_white)
    line.mix = Mix{1, levels.range(), line.output, true};
  for (int level = 0; level < levels.count(); ++level) {
    line.values[level] = levels.range() == line.output ? levels.position(level)
                                                       : line.output.at(levels.fraction(level));
  }
  for (int64_t tile = 1; tile < histogram.grid.count(); ++tile) {
    std::copy_n(line.row(0), levels.count(), line.row(tile));
  }
  return line;
}

// The method's curve, with its colours and its tails.
Curve built(const CurveBuilder& builder, const Histogram& histogram, const Output& output,
            bool may_meet_luma) {
  const Tails tails = Tails::of(histogram, output);
  Curve curve = builder.design(histogram, tails.output);
  if (curve.is_identity) return curve;
  if (builder.spec.basis != Basis::fixed && !builder.chooses_chroma) {
    require(curve.levels.count() == histogram.levels.count() &&
                curve.grid.count() == histogram.grid.count(),
            "a design must keep the histogram's levels");
    if (may_meet_luma) curve.chroma.black = black_point_of(curve, histogram);
  }
  if (may_meet_luma && !curve.chroma.is_linear)
    curve.chroma.span = picture_span_of(curve, histogram);
  return tails.exist() ? tails.added_to(curve) : curve;
}

}  // namespace

Curve design(const CurveBuilder& builder, Histogram histogram, const Output& output,
             const std::optional<Index3>& shape, bool may_meet_luma) {
  require(output.range.is_proper(), "out_range must be finite and increase");
  // Even flat light must be brought to a display.
  if (builder.spec.basis != Basis::fixed && builder.spec.basis != Basis::light) {
    if (std::optional<Curve> line = line_if_flat(histogram, output)) return std::move(*line);
    if (histogram.grid.is_tiled()) top_up(histogram, shape);
  }
  Curve curve = histogram.input_range && histogram.input_range->is_reversed
                    ? turned(built(builder, negated(histogram), output, may_meet_luma))
                    : built(builder, histogram, output, may_meet_luma);
  if (!curve.is_identity) {
    curve.mix = mix_for(histogram.input_range, curve.levels.range(), curve.output, output);
    return curve;
  }
  Curve line = unchanged(histogram, output);
  line.details = std::move(curve.details);
  return line;
}

std::optional<Curve> line_if_flat(const Histogram& histogram, const Output& output) {
  return histogram.finest().only_level() ? std::optional(unchanged(histogram, output))
                                         : std::nullopt;
}

}  // namespace tonewright::core
