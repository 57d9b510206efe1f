// Fitting a method to a histogram that was counted earlier, or made by the caller.
#include "api/plan.hpp"
#include "api/types.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::api {
namespace {

// A whole image's histogram, as measuring for this spec would have left it.
core::Histogram as_measured_for(const core::HistogramSpec& spec, core::Histogram histogram) {
  histogram = core::with_default_range(std::move(histogram), spec.outliers);
  return core::for_design(std::move(histogram), spec.basis);
}

}  // namespace

CurveSet fit_histogram(const Settings& settings, Counted counted,
                       const List<core::Histogram>& references) {
  settings.check();
  core::require(references.size() <= 1,
                "reference must have one channel, or be RGB, to fit one histogram");
  core::Histogram& histogram = counted.histogram;
  Options options = settings.options();
  options.bits = histogram.input_range ? histogram.input_range->bits : std::nullopt;
  const std::optional<PixelType> out_type = options.out_dtype ? options.out_dtype : counted.type;
  core::Output output{{0, histogram.levels.count() - 1.0}, false, options.amount};
  if (const std::optional<Range> given = options.out_range) {
    output.range = core::range_of(*given).ascending();
    output.is_reversed = given->low > given->high;
  }
  if (out_type) output = output_for(counted.type.value_or(PixelType::uint8), *out_type, options);

  const core::CurveBuilder builder =
      settings.builder({histogram.input_range, output,
                        references.empty() ? nullptr : references.data(), settings.has_weights});
  core::require(builder.spec.basis != core::Basis::light || !histogram.grid.is_tiled() ||
                    counted.type.value_or(PixelType::uint8) == PixelType::uint8,
                "a Histogram with tiles has too few levels for light; count it without a grid");
  const bool is_fixed = builder.spec.basis == core::Basis::fixed;
  const bool has_usual_color = is_fixed || !histogram.input_range || counted.bands == 1;
  const core::ThreadLimit limit(options.threads.value_or(core::max_threads));
  if (!is_fixed && histogram.input_range && !histogram.grid.is_tiled())
    histogram = as_measured_for(builder.spec, std::move(histogram));
  core::Curve curve = core::design(builder, std::move(histogram), output, std::nullopt);
  curve.grid.is_blended = options.blend_tiles;
  return CurveSet::of_fitted({std::move(curve)}, counted.type, out_type,
                             has_usual_color ? settings.signature().color : counted.color,
                             counted.bands, counted.luma);
}

}  // namespace tonewright::api
