// The Curve of tonewright.hpp.
#include "api/options.hpp"
#include "api/recipe.hpp"
#include "core/adaptation.hpp"
#include "core/mixing.hpp"

namespace tonewright {

using api::Option;

struct Curve::State {
  // One, or one for each channel.
  std::vector<core::Curve> curves;
  // These are of the image that it was fitted to, if any.
  core::FittedTypes types{};
  Color color = Color::linked;
  int64_t bands = 0;
  // Whether its values were given with a range, which is then laid over the result's.
  bool is_relative = false;
};

Curve::Curve(State state) : state_(std::make_shared<const State>(std::move(state))) {}

Curve::Curve(const std::vector<double>& values, std::optional<Range> in_range,
             std::optional<Range> out_range) {
  const auto is_finite = [](double value) { return std::isfinite(value); };
  core::require(values.size() >= 2 && values.size() <= core::Levels::max_count,
                "values must have from 2 to 2^24 entries");
  core::require(std::all_of(values.begin(), values.end(), is_finite), "values must be finite");
  const int count = static_cast<int>(values.size());
  const Range numbers{0, count - 1.0};
  const core::Range input = api::checked(in_range.value_or(numbers), "in_range");
  const core::Curve curve{
      {input.low, input.high, count}, {}, api::checked(out_range.value_or(numbers), "out_range")};
  std::copy(values.begin(), values.end(), curve.row(0));
  state_ =
      std::make_shared<const State>(State{{curve}, {}, Color::linked, 0, out_range.has_value()});
}

Curve Curve::fit(ConstView view, const Method& method, const Options& options,
                 std::optional<PixelType> out_type) {
  api::refuse_options("Curve::fit", options, {Option::window});
  const api::Recipe recipe = api::recipe_for(method);
  const core::Image image = api::image_of(view, options);
  const core::PixelType type = api::checked(out_type.value_or(view.type), "out_type");
  const core::Designers designers(image.group_count(), &recipe.designer);
  std::vector<core::Curve> curves =
      core::fit(image, api::grid_of(image, options, recipe.usual_grid), designers,
                api::output_of(image, type, options));
  for (core::Curve& curve : curves) curve = curve.at_full_depth(image.pixels.type);
  const Color color =
      curves.size() > 1 ? Color::channels : options.color.value_or(Color::luminance);
  return Curve(State{std::move(curves), {image.pixels.type, type}, color, image.bands});
}

void Curve::apply(ConstView view, View out, const Options& options) const {
  api::refuse_options("Curve::apply", options,
                      {Option::grid, Option::window, Option::sample, Option::blend_tiles});
  const auto& [curves, types, color, bands, is_relative] = *state_;
  core::Image image = api::image_of(view, options, color, bands);
  const auto groups = static_cast<size_t>(image.group_count());
  if (curves.size() != 1 && curves.size() != groups) {
    core::refuse(
        "image must have %.0f channels that are each treated on their own, as when this curve was "
        "fitted",
        static_cast<double>(curves.size()));
  }
  const api::Result result(image, out, options);
  const core::Use use{core::Origin::of(image, 0), result.pixels.type, result.output.range,
                      options.out_range.has_value(), is_relative};
  std::vector<core::Mapping> mappings;
  mappings.reserve(groups);
  for (const core::Curve& curve : curves) {
    core::Curve fitting = core::adapted(curve, types, use);
    fitting.mix = core::mix_for(use.image, fitting, result.output);
    mappings.emplace_back(std::move(fitting));
  }
  mappings.resize(groups, core::Mapping(mappings[0]));
  core::run(core::applying(std::move(mappings), true), {image, result.pixels});
}

std::vector<double> Curve::levels(int channel) const {
  return state_->curves[api::group_of(channel, state_->curves.size())].levels.positions();
}

std::vector<double> Curve::values(int channel) const {
  const core::Curve& own = state_->curves[api::group_of(channel, state_->curves.size())];
  const core::Curve curve = core::mixed_at(own, own.levels);
  return {curve.row(0), curve.row(0) + curve.size()};
}

}  // namespace tonewright
