#include "methods/common/spatial.hpp"

#include "core/mixing.hpp"
#include "histogram/measure.hpp"

namespace tonewright::core::methods {

Paint painting_groups(const Image& image, Basis basis, const Output& output, PaintGroup paint) {
  require(!image.chunk, "a spatial method needs the whole image");
  std::vector<InputRange> input_ranges;
  for (const Histogram& histogram : histograms(image, {}, {basis}))
    input_ranges.push_back(histogram.input_range.value_or(InputRange{}).without_outliers());
  return [=, paint = std::move(paint)](const OutputImage& output_image) {
    output_image.begin();
    for (int64_t group = 0; group < output_image.image().group_count(); ++group) {
      const Range input = input_ranges[group].fixed_range();
      const std::optional<Mix> mix = mix_for(input_ranges[group], input, output.range, output);
      if (output_image.copy_if_unchanged(group, mix)) continue;
      paint(output_image.image(), group, input_ranges[group],
            output_image.destination(input, output.range, mix));
    }
  };
}

}  // namespace tonewright::core::methods
