// Stream.
#include "api/stream.hpp"

#include "bindings/inputs.hpp"
#include "bindings/values.hpp"

namespace tonewright::core::bindings {
namespace {

using api::Stream;

VideoOptions video_options(const py::dict& given) {
  VideoOptions options;
  ListItems none;
  for (const Field<VideoOptions>& each : api::video_fields()) {
    if (!given.contains(each.name)) continue;
    const Value value = to_argument(each.name, each.check, given[each.name]);
    each.check(each.name, value);
    each.set(options, value, none);
  }
  return options;
}

// The samples have a row for each place in a block, and as many layers as the Scene has.
py::tuple stream_state(const Stream& stream) {
  auto [scene, curves, carried] = without_gil([&] { return stream.state(); });
  if (!scene.floats.empty()) scene.doubles.assign(scene.floats.begin(), scene.floats.end());
  py::object fade = py::none();
  if (const std::optional<Fade>& own = scene.fade)
    fade = py::make_tuple(own->middle, own->full, own->least, own->most, own->falls, own->pause,
                          own->goes_on);
  py::list planes;
  for (const List<float>& plane : carried.planes) planes.append(array_of<float>(plane));
  return py::make_tuple(array_of<double>(scene.doubles), scene.motion, scene.calm, fade, curves,
                        std::tuple(scene.last_drift, scene.flickering, scene.has_rested), planes);
}

void resume_stream(
    Stream& stream, py::handle samples, double motion, double calm,
    const std::optional<std::tuple<double, double, double, double, int, int, bool>>& fade,
    List<Curve> curves, std::tuple<double, int, bool> flicker, const py::list& planes) {
  Scene scene;
  scene.doubles = vector_of<double>(samples);
  if (fits_float(stream.plan().image().pixels.type)) {
    scene.floats.assign(scene.doubles.begin(), scene.doubles.end());
    scene.doubles.clear();
  }
  scene.motion = motion;
  scene.calm = calm;
  std::tie(scene.last_drift, scene.flickering, scene.has_rested) = flicker;
  if (fade) scene.fade = std::apply([](auto... members) { return Fade{members...}; }, *fade);
  Carried carried;
  for (const py::handle plane : planes) carried.planes.push_back(vector_of<float>(plane));
  without_gil([&] { stream.resume({std::move(scene), std::move(curves), std::move(carried)}); });
}

}  // namespace

void register_stream(py::module_& module) {
  module.def("check_for_video", &api::check_for_video);
  module.def("video_controls", [](const py::dict& controls) {
    const VideoOptions options = video_options(controls);
    py::dict checked;
    for (const Field<VideoOptions>& each : api::video_fields())
      checked[each.name] = to_standard_form(each.check, each.get(options));
    return checked;
  });
  py::class_<Stream>(module, "Stream")
      .def(py::init([](const api::PlanImpl& plan, const py::dict& controls) {
             return std::make_unique<Stream>(plan, video_options(controls));
           }),
           py::keep_alive<1, 2>())
      .def("run",
           [](Stream& self, const py::tuple& given, py::object out) {
             const HeldInputs inputs(given);
             return written(
                 self.plan(), inputs, std::move(out),
                 [&](const Array& array, bool is_new) { self.run(inputs, array, is_new); });
           })
      .def("curves", [](const Stream& self) { return without_gil([&] { return self.curves(); }); })
      .def("state", &stream_state)
      .def("resume", &resume_stream);
}

}  // namespace tonewright::core::bindings
