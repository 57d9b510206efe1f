#include "api/stream.hpp"

#include "methods/methods.hpp"

namespace tonewright::api {
namespace {

template <class Member>
core::Field<VideoOptions> video_field(const char* name, Member VideoOptions::* member,
                                      const core::Check& check) {
  using Codec = core::Codec<Member>;
  return {name, check,
          [=](const VideoOptions& options) { return Codec::write(options.*member, check); },
          [=](VideoOptions& options, const core::Value& value, core::ListItems&) {
            options.*member = Codec::read(value, check);
          }};
}

VideoOptions checked_for_video(const VideoOptions& options) {
  for (const auto& each : video_fields()) each.check(each.name, each.get(options));
  return options;
}

}  // namespace

const std::vector<core::Field<VideoOptions>>& video_fields() {
  // Never destroyed, since a thread may outlive static destructors.
  static const auto* const all = new std::vector<core::Field<VideoOptions>>{
      video_field("settle", &VideoOptions::settle, core::Check::number(1)),
      video_field("follow_fades", &VideoOptions::follow_fades, core::Check::flag())};
  return *all;
}

void check_for_video(const std::string& method, bool is_spatial, bool has_window) {
  const core::Declaration* const declared = core::methods::find_declaration(method);
  if (is_spatial && !(declared && declared->carries_on)) {
    core::refuse(
        "%s depends on where pixels are, so it has no curve to smooth over time; for video, choose "
        "a method that takes grid",
        method.c_str());
  }
  core::require(!has_window, "the curves of a window cannot be smoothed over time; use grid");
}

Stream::Stream(const PlanImpl& plan, const VideoOptions& options)
    : plan_(plan), follows_fades_(options.follow_fades), pace_(checked_for_video(options).settle) {
  const Settings& settings = plan.settings();
  check_for_video(settings.signature().name, settings.is_spatial(),
                  settings.options().window.has_value());
  core::require(settings.options().batch_axis.empty(),
                "a video takes one frame at a time, so it has no batch_axis");
  operation_.works_in_place = plan.operation().works_in_place || !settings.is_spatial();
  operation_.plan = [this](const core::Image& frame) {
    return plan_.settings().is_spatial() ? carry_on(frame) : follow(frame);
  };
}

void Stream::run(const Inputs& inputs, const Array& out, bool out_is_new) {
  const std::lock_guard lock(mutex_);
  const core::Workspace::Use use(workspace_);
  plan_.run(operation_, inputs, out, out_is_new);
}

core::Paint Stream::follow(const core::Image& frame) {
  List<core::Curve> curves = plan_.curves_for(frame);
  if (!plan_.has_steady_curves()) {
    const List<core::SceneStep> steps = state_.scene.see(frame, follows_fades_);
    for (size_t group = 0; group < std::min(steps.size(), state_.curves.size()); ++group)
      curves[group] =
          core::followed(state_.curves[group], curves[group], steps[group], pace_, frame);
  }
  state_.curves = std::move(curves);
  return [this](const core::OutputImage& result) {
    result.begin(state_.curves.data());
    for (size_t group = 0; group < state_.curves.size(); ++group)
      result.paint(int64_t(group), state_.curves[group]);
  };
}

core::Paint Stream::carry_on(const core::Image& frame) {
  core::Paint paint = plan_.operation().plan_in_video(frame, &state_.carried);
  const List<core::SceneStep> steps = state_.scene.see(frame, follows_fades_);
  if (steps.empty() || pace_.calm_rate == 1) state_.carried.planes.clear();
  state_.carried.settle = 1 / pace_.calm_rate;
  return paint;
}

Stream::State Stream::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

void Stream::resume(State state) {
  const std::lock_guard lock(mutex_);
  const auto fits = [&](const core::Curve& curve) {
    return curve.grid.tiles == plan_.grid().tiles;
  };
  // Any others are of no use: the next frame starts afresh.
  if (!std::all_of(state.curves.begin(), state.curves.end(), fits) && !plan_.has_steady_curves())
    state = {};
  state_ = std::move(state);
}

std::optional<CurveSet> Stream::curves() const {
  List<core::Curve> copies = state().curves;
  if (copies.empty()) return std::nullopt;
  for (core::Curve& curve : copies) {
    const auto values = std::exchange(curve.values, core::shared_room_for<double>(curve.size()));
    std::copy_n(values.get(), curve.size(), curve.row(0));
    if (!curve.levels.are_even()) curve.levels = core::Levels(curve.levels.positions());
  }
  return plan_.kept(std::move(copies));
}

}  // namespace tonewright::api
