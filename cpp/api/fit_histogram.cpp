// Fitting a method to a histogram that was counted earlier, or made by the caller.
#include "api/plan.hpp"
#include "api/types.hpp"
#include "histogram/outliers.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::api {
namespace {

// A whole image's histogram, as measuring for these needs would have left it.
core::Histogram as_measured_for(const core::Needs& needs, core::Histogram tones) {
  const bool is_luma = tones.gathered.count(core::Gathering::samples) > 0;
  if (needs.trims(is_luma)) tones = core::within_bulk(tones);
  return core::for_design(std::make_shared<const core::Histogram>(std::move(tones)), needs.basis);
}

}  // namespace

CurveSet fit_histogram(const Settings& settings, Counted counted,
                       const std::vector<core::Histogram>& references) {
  settings.check();
  core::require(references.size() <= 1,
                "reference must have one channel, or be RGB, to fit one histogram");
  core::Histogram& tones = counted.histogram;
  Options options = settings.options();
  options.bits = tones.origin ? tones.origin->bits : std::nullopt;
  const std::optional<PixelType> out_type = options.out_dtype ? options.out_dtype : counted.type;
  core::Output output{{0, tones.levels.count() - 1.0}, false, options.amount};
  if (options.out_range) output.range = core::range_of(*options.out_range);
  if (out_type) output = output_for(counted.type.value_or(PixelType::uint8), *out_type, options);

  const core::Designer designer =
      settings.designer({tones.origin, output, references.empty() ? nullptr : references.data(),
                         settings.has_weights});
  const bool is_fixed = designer.needs.basis == core::Basis::fixed;
  const bool has_usual_color = is_fixed || !tones.origin || counted.bands == 1;
  const core::ThreadLimit limit(options.threads.value_or(core::max_threads));
  if (!is_fixed && tones.origin && !tones.grid.is_tiled())
    tones = as_measured_for(designer.needs, std::move(tones));
  core::Curve curve = core::design(designer, std::move(tones), output, std::nullopt);
  curve.grid.is_blended = options.blend_tiles;
  return CurveSet::of_fitted({std::move(curve)}, counted.type, out_type,
                             has_usual_color ? settings.signature().color : counted.color,
                             counted.bands);
}

}  // namespace tonewright::api
