// The operations of engine.hpp that look at where pixels are.
#include "api/engine.hpp"
#include "core/mixing.hpp"
#include "methods/document/document.hpp"
#include "methods/hillock/hillock.hpp"
#include "methods/photo/photo.hpp"

namespace tonewright::core {
namespace {

constexpr int sweeping_cost = 32, restoring_cost = 10;

// Calls paint(image, group, origin, destination) for each group that is to change.
template <class PaintGroup>
Paint painting_groups(const Image& image, Basis basis, const Output& output, PaintGroup paint) {
  require(!image.chunk, "a spatial method needs the whole image");
  std::vector<Origin> origins;
  for (const Histogram& tones : histograms(image, {}, {basis}))
    origins.push_back(tones.origin.value_or(Origin{}).without_outliers());
  return [=](const Canvas& canvas) {
    canvas.begin();
    for (int64_t group = 0; group < canvas.image().group_count(); ++group) {
      const Range input = origins[group].fixed_range();
      const std::optional<Mix> mix = mix_for(origins[group], input, output.range, output);
      if (canvas.left_alone(group, mix)) continue;
      paint(canvas.image(), group, origins[group], canvas.destination(input, output.range, mix));
    }
  };
}

// Calls restore(sheet) for each slice of each group.
template <class Restore>
Operation restoring(const Output& output, Restore restore) {
  const auto paint = [restore](const Image& image, int64_t group, const Origin& origin,
                               const Destination& destination) {
    const Source source = image.planes(group)[0];
    for (int64_t z = 0; z < image.pixels.shape[0]; ++z)
      restore(local::Sheet(source, z, local::black_and_white(origin), destination));
  };
  const auto plan = [=](const Image& image) {
    require(image.planes_in_group() == 1,
            "color=\"linked\" asks for one curve, which this method does not have; use "
            "\"luminance\" or \"channels\"");
    const bool is_known = image.in_range || image.bits || image.pixels.type == PixelType::uint8;
    return painting_groups(image, is_known ? Basis::fixed : Basis::rank, output, paint);
  };
  return {plan, restoring_cost};
}

}  // namespace

Operation sweeping_hillocks(double delta, const Output& output) {
  const auto check = [](double largest) {
    require(std::isfinite(largest) && largest >= 0, "delta must be finite, from 0 up");
  };
  check(delta);
  const auto paint = [delta](const Image& image, int64_t group, const Origin&,
                             const Destination& destination) {
    const hillock::Delta deltas =
        image.weights ? hillock::Delta{image.weights->largest, image.weights->values}
                      : hillock::Delta{delta, {}};
    for (const Source& plane : image.planes(group)) hillock::enhance(plane, deltas, destination);
  };
  const auto plan = [=](const Image& image) {
    if (const int64_t pixels = image.pixels.pixel_count(); pixels > hillock::max_pixels) {
      refuse("hillock's limit is %.0f pixels, but the image has %.0f", double{hillock::max_pixels},
             static_cast<double>(pixels));
    }
    if (image.weights) check(image.weights->largest);
    // The range of floats is that of their values, which should not follow an outlier.
    const Basis basis = is_floating(image.pixels.type) ? Basis::rank : Basis::fixed;
    return painting_groups(image, basis, output, paint);
  };
  return {plan, sweeping_cost};
}

Operation restoring_photo(double strength, const Output& output) {
  require(strength >= 0 && strength <= 2, "strength must be from 0 to 2");
  return restoring(output, [=](const local::Sheet& sheet) { local::photo(sheet, strength); });
}

Operation restoring_document(const Output& output) { return restoring(output, local::document); }

}  // namespace tonewright::core
