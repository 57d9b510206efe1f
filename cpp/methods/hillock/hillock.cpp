// K. Subr, A. Majumder and S. Irani, "Greedy Algorithm for Local Contrast Enhancement of Images".
#include "methods/common/spatial.hpp"
#include "methods/hillock/plane.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::hillock {
namespace {

constexpr int64_t max_pixels = (int64_t{1} << 31) - 1;

Operation sweeping(const Hillock& given, const Context& context) {
  const auto plan = [given, output = context.output](const Image& whole, Carried* carried) {
    if (const int64_t pixels = whole.pixels.pixel_count(); pixels > max_pixels) {
      refuse("hillock's limit is %.0f pixels, but the image has %.0f", double{max_pixels},
             static_cast<double>(pixels));
    }
    const auto paint = [given, carried](const Image& image, int64_t group, const Range&,
                                        const Destination& destination) {
      const Delta delta = image.weights ? Delta{image.weights->largest, image.weights->values}
                                        : Delta{given.delta, {}};
      const bool is_reversed = InputRange::of(image, group).is_reversed;
      if (carried) carried->planes.resize(image.group_count() * image.planes_in_group());
      int64_t number = group * image.planes_in_group();
      for (const Source& source : image.planes(group)) {
        Plane plane(source, delta, destination, is_reversed);
        carried ? carry_on(plane, given.refine, carried->planes[number++], carried->settle)
                : refine(plane, given.refine);
      }
    };
    return methods::painting_groups(whole, Basis::fixed, output, paint);
  };
  Operation operation{[plan](const Image& image) { return plan(image, nullptr); }, pixel_cost};
  operation.plan_in_video = plan;
  return operation;
}

}  // namespace
}  // namespace tonewright::core::hillock

namespace tonewright::core::methods {

Declaration hillock() {
  return Declare<Hillock>("hillock", Declaration::Kind::spatial)
      .parameter("delta", &Hillock::delta, Check::number(0).or_array())
      .as_weights()
      .parameter("refine", &Hillock::refine, Check::integer(0, 1e6))
      .carrying_on()
      .spanning_type()
      .operation(core::hillock::sweeping);
}

}  // namespace tonewright::core::methods
