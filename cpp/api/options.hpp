// The shared options, checked and turned into the engine's structs.
#pragma once

#include <initializer_list>

#include "api/engine.hpp"
#include "api/views.hpp"

namespace tonewright::api {

enum class Option { grid, window, sample, blend_tiles, out_range, amount };

// Refuses those of the `lacked` options that are set.
void refuse_options(const char* function, const Options& options,
                    std::initializer_list<Option> lacked);

core::Range checked(const Range& range, const char* name);

// `usual` is the default treatment of channels. With as many as `bands`, none is alpha.
core::Image image_of(const ConstView& view, const Options& options, Color usual = Color::luminance,
                     int64_t bands = 0);
// At most one tile for each pixel.
core::Grid grid_of(const core::Image& image, const Options& options, Size usual = no_tiles);
core::Output output_of(const core::Image& image, core::PixelType type, const Options& options);
// Which of so many histograms or curves is that of a channel.
size_t group_of(int channel, size_t groups);

// Where an image's result goes. It points the image at copies of any input that would be
// overwritten before it is read, and holds them.
class Result {
 public:
  Result(core::Image& image, const View& out, const Options& options);
  Result(const Result&) = delete;
  Result& operator=(const Result&) = delete;

  const core::View pixels;
  const core::Output output;

 private:
  std::vector<char> image_copy_, mask_copy_;
};

// Reads the environment variables, the first time that it succeeds.
void configure_once();

}  // namespace tonewright::api
