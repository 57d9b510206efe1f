#include "methods/common/spatial.hpp"

#include "core/mixing.hpp"
#include "histogram/measure.hpp"

namespace tonewright::core::methods {

Paint painting_groups(const Image& image, Basis basis, const Output& output, PaintGroup paint) {
  require(!image.chunk, "a spatial method needs the whole image");
  std::vector<Origin> origins;
  for (const Histogram& tones : histograms(image, {}, {basis}))
    origins.push_back(tones.origin.value_or(Origin{}).without_outliers());
  return [=, paint = std::move(paint)](const Canvas& canvas) {
    canvas.begin();
    for (int64_t group = 0; group < canvas.image().group_count(); ++group) {
      const Range input = origins[group].fixed_range();
      const std::optional<Mix> mix = mix_for(origins[group], input, output.range, output);
      if (canvas.left_alone(group, mix)) continue;
      paint(canvas.image(), group, origins[group], canvas.destination(input, output.range, mix));
    }
  };
}

}  // namespace tonewright::core::methods
