// The free functions of tonewright.hpp.
#include "api/options.hpp"
#include "api/recipe.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright {
namespace {

using api::Option;

void enhance(const ConstView& view, const View& out, const Method& method, const Options& options) {
  const api::Recipe recipe = api::recipe_for(method);
  core::Image image = api::image_of(view, options);
  const api::Result result(image, out, options);
  const core::Designers designers(image.group_count(), &recipe.designer);
  if (recipe.window && options.window) {
    api::refuse_options("a call with window", options, {Option::grid, Option::sample});
    const core::Windows windows{{options.window->rows, options.window->columns},
                                *recipe.window,
                                core::Levels::bytes(),
                                result.output.range,
                                {},
                                options.blend_tiles};
    return core::run(
        core::enhancing_in_windows({designers.size(), windows}, designers, result.output),
        {image, result.pixels});
  }
  api::refuse_options(recipe.name, options, {Option::window});
  const core::Grid grid = api::grid_of(image, options, recipe.usual_grid);
  core::run(core::enhancing(grid, designers, result.output), {image, result.pixels});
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
  core::run(core::sweeping_hillocks(method.delta, result.output), {image, result.pixels});
}

Histogram histogram(ConstView view, const Options& options, int channel) {
  api::refuse_options("histogram", options,
                      {Option::window, Option::blend_tiles, Option::out_range, Option::amount});
  const core::Image image = api::image_of(view, options);
  const core::Grid grid = api::grid_of(image, options);
  // The levels of luma are those that its channels need, as in Python.
  core::Needs needs{grid.is_tiled() ? core::Basis::density : core::Basis::rank,
                    {{core::Gathering::samples}}};
  if (!grid.is_tiled()) needs.keeps_outliers = core::Keeping::always;
  const auto group = int64_t(api::group_of(channel, image.group_count()));
  core::ImagePixels pixels(image, group);
  const core::Histogram found = core::measure(pixels, core::Subject::of(image, group, grid), needs);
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
