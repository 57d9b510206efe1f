// The one front end: what tonewright::Plan holds, and what the C interface and Python call.
#pragma once

#include "api/curve_set.hpp"
#include "api/frame_layout.hpp"
#include "api/operations.hpp"
#include "api/settings.hpp"

namespace tonewright::api {

// The arrays that a call reads. All but the image may be null.
struct Inputs {
  const ConstArray& image;
  const ConstArray *mask = nullptr, *weights = nullptr;
  // Shaped like the image: the samples that are not zero here are missing, as nodata is.
  const ConstArray* hidden = nullptr;
  // If the arrays are a piece of an image of the plan's format: where, and the largest weight in
  // all of that image.
  std::optional<core::Chunk> chunk{};
  std::optional<double> largest_weight{};
};

class PlanImpl {
 public:
  // `out` is the type of the array that the result goes to, if the caller has one.
  // `references` are the histograms of the method's reference image; see reference_plan.
  PlanImpl(Settings settings, const Format& format, std::optional<PixelType> out = {},
           const List<core::Histogram>& references = {});
  PlanImpl(Settings settings, const Format& format, std::optional<PixelType> out,
           const CurveSet& curves);
  // Its operation points to its builders and windows, which a move leaves where they are.
  PlanImpl(PlanImpl&&) = default;

  // `out_is_new` says that it has nothing to lose, so that it may be written before a refusal.
  void run(const Inputs& inputs, const Array& out, bool out_is_new = false) const;
  // These two give one for each image. The second has a histogram for each group of planes.
  List<CurveSet> fit(const Inputs& inputs) const;
  List<List<core::Histogram>> histograms(const Inputs& inputs,
                                         const core::HistogramSpec& spec) const;

  // What its method must be told; and what a Histogram holds, which any method can be fitted to.
  core::HistogramSpec spec() const;
  core::HistogramSpec histogram_spec() const;

  // The steps of `run`, for the scopes that come between them: video, and images in chunks.
  core::Batch batch_of(const Inputs& inputs) const;
  core::PlaneInfo plane_info(int64_t group) const {
    return core::PlaneInfo::of(image_, group, grid_);
  }
  List<core::Curve> curves_for(const core::Image& image) const;
  // Whether those are the same for every image.
  bool has_steady_curves() const;
  core::Mapping mapping_for(int64_t group, core::Histogram histogram) const;
  CurveSet kept(List<core::Curve> curves) const;
  void run(const core::Operation& operation, const Inputs& inputs, const Array& out,
           bool out_is_new) const;

  const Settings& settings() const { return settings_; }
  const Format& format() const { return format_; }
  const Layout& layout() const { return layout_; }
  const core::Image& image() const { return image_; }
  const core::Grid& grid() const { return grid_; }
  const core::Output& output() const { return output_; }
  const core::Operation& operation() const { return operation_; }
  PixelType type() const { return type_; }
  PixelType out_type() const { return out_type_; }

 private:
  // The steps of the public constructors. The first has the curves to apply, or else null.
  struct Basics {};
  struct Applying {};
  PlanImpl(Settings&& settings, const Format& format, std::optional<PixelType> out,
           const CurveSet* curves, Basics);
  PlanImpl(Settings&& settings, const Format& format, std::optional<PixelType> out,
           const CurveSet& curves, Applying);

  void build_designs(const List<core::Histogram>& references);
  void expect_frame_bits();
  core::CurveBuilders builders() const;
  void check_image(const Inputs& inputs) const;
  void check_out(const Inputs& inputs, const Array& out) const;
  int most_threads() const;
  const Options& options() const { return luma_options_ ? *luma_options_ : settings_.options(); }

  Settings settings_;
  Format format_;
  std::optional<FrameLayout> frame_;
  // For a frame, these two are of its luma. Otherwise the first is that of the settings.
  std::optional<Options> luma_options_;
  Layout layout_;
  PixelType type_, out_type_;
  // Without its arrays.
  core::Image image_;
  core::Grid grid_;
  core::Output output_;
  // One for all groups of planes, or one for each.
  List<core::CurveBuilder> builders_;
  List<core::Windows> windows_;
  // Those that it was given to apply, for each group.
  List<core::Curve> given_curves_;
  core::Operation operation_;
};

// Measures the reference image of a method. It is read with the nodata and the colour options of
// the images that are to match it, where those apply. Without their format, it is for a histogram.
PlanImpl reference_plan(const Settings& settings, const Format* images, const Format& reference);

// A histogram that was counted earlier, with what is known of its image.
struct Counted {
  core::Histogram histogram;
  std::optional<PixelType> type{};
  Color color = Color::luminance;
  int64_t bands = 0;
  Luma luma = Luma::bt601;
};

// One that the caller made from counts is solved at its own levels, with as many levels out.
CurveSet fit_histogram(const Settings& settings, Counted counted,
                       const List<core::Histogram>& references);

}  // namespace tonewright::api
