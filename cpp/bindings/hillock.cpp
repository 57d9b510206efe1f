#include "hillock/hillock.hpp"

#include "bindings/arrays.hpp"

namespace tonewright::bindings {
namespace {

void sweep_hillocks(const py::tuple& source_fields, double largest_delta, py::handle deltas,
                    const py::tuple& destination_fields) {
  const Source source = source_of(source_fields);
  const Destination destination = destination_of(destination_fields, source);
  require(source.pixels.pixel_count() <= hillock::max_pixels, "too many pixels for hillock");
  require(std::isfinite(largest_delta) && largest_delta >= 0, "delta must be finite, from 0 up");
  require(std::isfinite(destination.in_low) && std::isfinite(destination.in_high),
          "the input range must be finite");
  hillock::Delta delta{largest_delta, std::nullopt};
  if (!deltas.is_none()) {
    delta.of_each_pixel = view_of(deltas);
    require(delta.of_each_pixel->shape == source.pixels.shape,
            "delta must be shaped like the pixels");
  }
  if (source.pixels.pixel_count() == 0) return;
  const py::gil_scoped_release released;
  hillock::enhance(source, delta, destination);
}

}  // namespace

void register_hillock(py::module_& module) {
  module.def("sweep_hillocks", &sweep_hillocks);
  module.attr("MAX_HILLOCK_PIXELS") = hillock::max_pixels;
}

}  // namespace tonewright::bindings
