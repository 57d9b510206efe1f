// The classes and functions of tonewright.hpp.
#include "api/arrays.hpp"
#include "api/plan.hpp"
#include "api/types.hpp"
#include "core/mixing.hpp"
#include "runtime/environment.hpp"
#include "runtime/thread_pool.hpp"
#include "tonewright/tonewright.hpp"

namespace tonewright {
namespace {

using api::PlanImpl;
using core::refuse;

// Reads the environment variables, the first time that it succeeds.
void configure_once() {
  [[maybe_unused]] static const bool is_done = (core::configure_from_environment(), true);
}

const Format& checked(const Format& format) {
  configure_once();
  if (size_of(format.type) == 0) refuse("image has no such PixelType as %d", int(format.type));
  return format;
}

const ConstArray* checked(const Plan::Optional& array, const char* name) {
  if (array) api::check_memory(*array, name, false);
  return array ? &*array : nullptr;
}

api::Inputs checked(const ConstArray& image, const Plan::Optional& mask,
                    const Plan::Optional& weights = {}) {
  api::check_memory(image, "image", false);
  return {image, checked(mask, "mask"), checked(weights, "weights")};
}

const Options& without_arrays(const Options& options) {
  core::require(!options.mask, "a plan holds no arrays, so pass mask to its run, fit or histogram");
  return options;
}

api::Settings settings_of(std::shared_ptr<const api::Signature> signature, const Method& method,
                          const Options& options) {
  if (options.out_dtype && size_of(*options.out_dtype) == 0)
    refuse("out_dtype has no such PixelType as %d", int(*options.out_dtype));
  return {std::move(signature), method, options};
}

PlanImpl plan_of(const Method& method, const Options& options, const Format& format,
                 std::optional<PixelType> out = {}) {
  api::Settings settings =
      settings_of(api::Signature::of(core::methods::declaration_of(method)), method, options);
  checked(format);
  std::vector<core::Histogram> references;
  if (const Match* const match = std::get_if<Match>(&method)) {
    const ConstArray& reference = *checked(match->reference, "reference");
    const PlanImpl measuring = api::reference_plan(settings, &format, reference);
    references = measuring.histograms({reference}, measuring.needs()).at(0);
  }
  return {std::move(settings), format, out, references};
}

PlanImpl plan_of(const api::CurveSet& curves, const Options& options, const Format& format,
                 std::optional<PixelType> out = {}) {
  return {settings_of(api::Signature::of_a_curve(), {}, options), checked(format), out, curves};
}

// Makes the plan of a method or of curves, and runs it.
template <class Source>
void run_once(const Source& source, const ConstArray& image, const Array& out,
              const Options& options) {
  const Plan::Optional mask = options.mask;
  const api::Inputs inputs = checked(image, mask);
  api::check_memory(out, "out", true);
  plan_of(source, options, image, out.type).run(inputs, out);
}

// Only the arrays tell whether a method's pixels are weighed, and that changes its design.
std::shared_ptr<const PlanImpl> for_inputs(const std::shared_ptr<const PlanImpl>& plan,
                                           const api::Inputs& inputs) {
  const core::Declaration* const method = plan->settings().signature().method;
  if (!inputs.weights || method == nullptr || method->weights == nullptr) return plan;
  api::Settings settings = plan->settings();
  settings.has_weights = true;
  Format format(plan->type(), plan->layout().shape);
  format.is_view = plan->layout().is_view;
  return std::make_shared<const PlanImpl>(std::move(settings), format, plan->out_type());
}

std::vector<Histogram> histograms_of(const PlanImpl& plan, const api::Inputs& inputs) {
  std::vector<Histogram> all;
  for (const auto& of_an_image : plan.histograms(inputs, plan.histogram_needs())) {
    for (const core::Histogram& each : of_an_image)
      all.push_back({each.levels.positions(), {each.counts.begin(), each.counts.end()}});
  }
  return all;
}

// Which of so many histograms or curves is that of a channel.
size_t group_of(int channel, size_t groups) {
  if (channel < 0 || static_cast<size_t>(channel) >= groups) {
    if (groups == 1) refuse("channel must be 0 unless each has its own curve, not %d", channel);
    refuse("channel must be from 0 to %.0f, not %d", static_cast<double>(groups - 1), channel);
  }
  return channel;
}

}  // namespace

Plan::Plan(const Method& method, const Options& options, const Format& format)
    : plan_(std::make_shared<const PlanImpl>(plan_of(method, without_arrays(options), format))) {}

Plan::Plan(const Curve& curve, const Options& options, const Format& format)
    : plan_(std::make_shared<const PlanImpl>(
          plan_of(*curve.curves_, without_arrays(options), format))) {}

void Plan::run(const ConstArray& image, const Array& out, const Optional& mask,
               const Optional& weights) const {
  const api::Inputs inputs = checked(image, mask, weights);
  api::check_memory(out, "out", true);
  for_inputs(plan_, inputs)->run(inputs, out);
}

std::vector<Curve> Plan::fit(const ConstArray& image, const Optional& mask,
                             const Optional& weights) const {
  const api::Inputs inputs = checked(image, mask, weights);
  std::vector<Curve> curves;
  for (api::CurveSet& each : for_inputs(plan_, inputs)->fit(inputs))
    curves.push_back(Curve(std::move(each)));
  return curves;
}

std::vector<Histogram> Plan::histogram(const ConstArray& image, const Optional& mask) const {
  return histograms_of(*plan_, checked(image, mask));
}

PixelType Plan::out_dtype() const { return plan_->out_type(); }

Curve::Curve(api::CurveSet&& curves)
    : curves_(std::make_shared<const api::CurveSet>(std::move(curves))) {}

Curve::Curve(const std::vector<double>& values, std::optional<Range> in_range,
             std::optional<Range> out_range) {
  using Ranges = core::Codec<std::optional<Range>>;
  api::CurveSet set =
      api::CurveSet::of_values("values", values.data(), {}, static_cast<int64_t>(values.size()),
                               Ranges::write(in_range, {}), Ranges::write(out_range, {}));
  if (out_range) set.source = api::CurveSet::Source::scaled;
  curves_ = std::make_shared<const api::CurveSet>(std::move(set));
}

Curve Curve::fit(ConstView view, const Method& method, const Options& options,
                 std::optional<PixelType> out_type) {
  if (out_type && size_of(*out_type) == 0)
    refuse("out_type has no such PixelType as %d", int(*out_type));
  core::require(options.batch_axis.empty(), "a batch has a curve for each image; use Plan::fit");
  const ConstArray image = view;
  const Plan::Optional mask = options.mask;
  const api::Inputs inputs = checked(image, mask);
  return Curve(std::move(plan_of(method, options, image, out_type).fit(inputs).at(0)));
}

void Curve::apply(ConstView image, View out, const Options& options) const {
  run_once(*curves_, image, out, options);
}

int Curve::channels() const { return static_cast<int>(curves_->curves.size()); }

std::vector<double> Curve::levels(int channel) const {
  return curves_->curves[group_of(channel, channels())].levels.positions();
}

std::vector<double> Curve::values(int channel) const {
  const core::Curve& own = curves_->curves[group_of(channel, channels())];
  const core::Curve curve = core::mixed_at(own, own.levels);
  return {curve.row(0), curve.row(0) + curve.size()};
}

Histogram histogram(ConstView view, const Options& options, int channel) {
  core::require(options.batch_axis.empty(),
                "a batch has a histogram for each image; use Plan::histogram");
  const ConstArray image = view;
  const Plan::Optional mask = options.mask;
  const api::Inputs inputs = checked(image, mask);
  const PlanImpl plan(settings_of(api::Signature::of_a_histogram(), {}, options),
                      checked(Format(image)));
  const size_t group = group_of(channel, plan.layout().group_count());
  return std::move(histograms_of(plan, inputs)[group]);
}

void enhance(const ConstArray& image, const Array& out, const Method& method,
             const Options& options) {
  run_once(method, image, out, options);
}

void stretch(ConstView image, View out, const Stretch& method, const Options& options) {
  enhance(image, out, method, options);
}

void equalize(ConstView image, View out, const Equalize& method, const Options& options) {
  enhance(image, out, method, options);
}

void clahe(ConstView image, View out, const Clahe& method, const Options& options) {
  enhance(image, out, method, options);
}

void octm(ConstView image, View out, const Octm& method, const Options& options) {
  enhance(image, out, method, options);
}

void warp(ConstView image, View out, const Warp& method, const Options& options) {
  enhance(image, out, method, options);
}

void gated_equalize(ConstView image, View out, const GatedEqualize& method,
                    const Options& options) {
  enhance(image, out, method, options);
}

void hillock(ConstView image, View out, const Hillock& method, const Options& options) {
  enhance(image, out, method, options);
}

void set_threads(int count) {
  configure_once();
  core::set_thread_count(count);
}

int get_threads() {
  configure_once();
  return core::thread_count();
}

}  // namespace tonewright
