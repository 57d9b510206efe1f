// The options that all methods share: their names, checks and meanings.
#pragma once

#include "api/layout.hpp"
#include "core/curve.hpp"
#include "core/field.hpp"
#include "core/image/image.hpp"

namespace tonewright::api {

inline constexpr int64_t max_tiles = 1 << 16;

// In the order in which help lists them. The arrays among them are only named here.
const std::vector<core::Field<Options>>& option_fields();

// These say how curves are fitted, and mean nothing to one that is given.
inline std::vector<std::string> fitting_options() {
  return {"grid", "window", "sample", "blend_tiles"};
}
// These shape a curve, and mean nothing to the histogram that it is fitted to.
inline std::vector<std::string> shaping_options() {
  return {"out_dtype", "out_range", "blend_tiles", "amount"};
}

const core::Check& color_check();
const core::Check& luma_check();

// Refuses options that do not go together, as far as that needs no image.
void check_together(const Options& options);

// The tiles along each axis of space, or one number for all, or none. `usual` is the method's.
std::vector<int64_t> tiles_asked_for(const Options& options, int usual);
// At most one tile for each pixel.
core::Grid grid_for(const Layout& layout, const Options& options, int usual);

// The tiles along each axis that it has.
Shape shape_of(const core::Grid& grid);

// The result's range and type, for an image of type `in`.
core::Output output_for(PixelType in, PixelType out, const Options& options);

// An image of this layout and type, without its arrays.
core::Image blank_image(const Layout& layout, PixelType type, const Options& options);

}  // namespace tonewright::api
