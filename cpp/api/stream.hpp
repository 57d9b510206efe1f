// The frames of one video: what tonewright::VideoEnhancer holds, and what C and Python call.
#pragma once

#include <mutex>

#include "api/plan.hpp"
#include "video/following.hpp"

namespace tonewright::api {

// They have their checks here.
const std::vector<core::Field<VideoOptions>>& video_fields();
// Refuses what cannot be held steady.
void check_for_video(const std::string& method, bool is_spatial, bool has_window);

class Stream {
 public:
  // The plan must outlive it.
  Stream(const PlanImpl& plan, const VideoOptions& options);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;

  // A frame that is refused leaves it as it was.
  void run(const Inputs& inputs, const Array& out, bool out_is_new = false);
  // Those of the last frame, if there was one. They take none of the stream's memory.
  std::optional<CurveSet> curves() const;

  // All that it remembers.
  struct State {
    core::Scene scene;
    List<core::Curve> curves;
    core::Carried carried{};
  };
  State state() const;
  void resume(State state);

  const PlanImpl& plan() const { return plan_; }

 private:
  // For a method with curves, and for one without.
  core::Paint follow(const core::Image& frame);
  core::Paint carry_on(const core::Image& frame);

  const PlanImpl& plan_;
  bool follows_fades_;
  core::Pace pace_;
  core::Operation operation_;
  core::Workspace workspace_;
  State state_;
  // Only so that a mistake does no harm: calls from several threads have no order.
  mutable std::recursive_mutex mutex_;
};

}  // namespace tonewright::api
