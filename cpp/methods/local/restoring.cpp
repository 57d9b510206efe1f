#include "methods/local/restoring.hpp"

#include "methods/common/spatial.hpp"

namespace tonewright::core::local {

Operation restoring(const Output& output, std::function<void(const Sheet&)> restore) {
  constexpr int cost = 10;
  const auto paint = [restore = std::move(restore)](const Image& image, int64_t group,
                                                    const InputRange& input_range,
                                                    const Destination& destination) {
    const Source source = image.planes(group)[0];
    for (int64_t z = 0; z < image.pixels.shape[0]; ++z)
      restore(Sheet(source, z, black_and_white(input_range), destination));
  };
  const auto plan = [=](const Image& image) {
    require(image.planes_in_group() == 1,
            "color=\"linked\" asks for one curve, which this method does not have; use "
            "\"luminance\" or \"channels\"");
    const bool is_known = image.in_range || image.bits || image.pixels.type == PixelType::uint8;
    return methods::painting_groups(image, is_known ? Basis::fixed : Basis::rank, output, paint);
  };
  return {plan, cost};
}

}  // namespace tonewright::core::local
