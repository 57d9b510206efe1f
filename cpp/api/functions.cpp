// The free functions of tonewright.hpp.
#include "api/options.hpp"
#include "api/recipe.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright {
namespace {

using api::Option;

void enhance_in_windows(const core::Image& image, const api::Recipe& recipe, core::Windows windows,
                        const api::Result& result) {
  windows.check(image.planes_in_group());
  std::vector<core::Mapping> mappings;
  for (core::Histogram& tones : core::histograms(image, {}, recipe.designer.needs)) {
    if (std::optional<core::Curve> line = core::line_if_flat(tones, result.output)) {
      mappings.emplace_back(std::move(*line));
      continue;
    }
    windows.levels = tones.levels;
    // Colours lose the veil that one curve for the whole image would remove.
    windows.chroma = core::design(recipe.designer, std::move(tones), result.output, {}).chroma;
    mappings.emplace_back(windows);
  }
  core::apply(image, mappings, result.pixels);
}

void enhance(const ConstView& view, const View& out, const Method& method, const Options& options) {
  const api::Recipe recipe = api::recipe_for(method);
  core::Image image = api::image_of(view, options);
  const api::Result result(image, out, options);
  if (recipe.window && options.window) {
    api::refuse_options("a call with window", options, {Option::grid, Option::sample});
    return enhance_in_windows(image, recipe,
                              {{options.window->rows, options.window->columns},
                               *recipe.window,
                               core::Levels::bytes(),
                               result.output.range,
                               {},
                               options.blend_tiles},
                              result);
  }
  api::refuse_options(recipe.name, options, {Option::window});
  const std::vector<const core::Designer*> designers(image.group_count(), &recipe.designer);
  core::enhance(image, api::grid_of(image, options, recipe.usual_grid), designers, result.output,
                result.pixels);
}

}  // namespace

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

void hillock(ConstView view, View out, const Hillock& method, const Options& options) {
  api::refuse_options("hillock", options,
                      {Option::grid, Option::window, Option::sample, Option::blend_tiles});
  core::Image image = api::image_of(view, options);
  const api::Result result(image, out, options);
  core::sweep_hillocks(image, {method.delta, {}}, result.output.range, result.pixels);
}

Histogram histogram(ConstView view, const Options& options, int channel) {
  api::refuse_options("histogram", options,
                      {Option::window, Option::blend_tiles, Option::out_range});
  const core::Image image = api::image_of(view, options);
  const core::Grid grid = api::grid_of(image, options);
  // The levels of luma are those that its channels need, as in Python.
  core::Needs needs{grid.is_tiled() ? core::Basis::density : core::Basis::rank,
                    {{core::Gathering::samples}}};
  if (!grid.is_tiled()) needs.keeps_outliers = core::Keeping::always;
  core::ImagePixels pixels(image, api::group_of(channel, image.group_count()));
  const core::Histogram found = core::measure(pixels, core::Subject::of(image, grid), needs);
  Histogram result{found.levels.positions(), {}};
  for (const double count : found.counts) result.counts.push_back(static_cast<int64_t>(count));
  return result;
}

void set_threads(int count) {
  api::configure_once();
  core::set_thread_count(count);
}

int get_threads() {
  api::configure_once();
  return core::thread_count();
}

}  // namespace tonewright
