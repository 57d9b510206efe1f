#include "api/plan.hpp"

#include "api/arrays.hpp"
#include "api/types.hpp"
#include "core/image/staging.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::api {
namespace {

using core::refuse, core::require, core::WrongType;

PixelType result_type(const Options& options, std::optional<PixelType> out, PixelType usual) {
  if (out && options.out_dtype && out != options.out_dtype) {
    refuse<WrongType>("out has type %s, but out_dtype is %s", name_of(*out),
                      name_of(*options.out_dtype));
  }
  return out.value_or(options.out_dtype.value_or(usual));
}

const char* weights_name(const Signature& signature) {
  if (signature.method == nullptr || signature.method->weights == nullptr)
    refuse("%s takes no weights", signature.name.c_str());
  return signature.method->weights;
}

// There is one for all groups of planes, or one for each.
template <class Item>
List<const Item*> for_each_group(const List<Item>& items, size_t groups) {
  List<const Item*> each(groups);
  for (size_t group = 0; group < groups; ++group) each[group] = &items[group % items.size()];
  return each;
}

// Only one curve for all three can be followed without them.
bool needs_rgb(const Settings& settings, const CurveSet* curves) {
  if (curves == nullptr && settings.options().amount == 0) return false;
  const core::Declaration* const method = settings.signature().method;
  const Color color =
      settings.options().color.value_or(curves ? curves->color : settings.signature().color);
  if (color == Color::luminance) return method != nullptr && method->reads_colors;
  const bool is_one_curve =
      curves ? !curves->curves[0].grid.is_tiled()
             : method != nullptr && method->kind == core::Declaration::Kind::fixed;
  return color == Color::channels || !is_one_curve;
}

std::optional<FrameLayout> frame_layout(const Settings& settings, const Format& format,
                                        const CurveSet* curves) {
  if (settings.options().pixel_format.empty()) {
    require(!format.has_planes, "an image in planes needs a pixel_format");
    return std::nullopt;
  }
  FrameLayout layout(format, settings.options());
  layout.frame.needs_rgb = layout.has_chroma() && needs_rgb(settings, curves);
  require(
      !layout.frame.needs_rgb || !settings.options().nodata,
      "nodata is for a frame's luma, but this call works on its red, green and blue; pass a mask");
  return layout;
}

// A picture's curve is laid over the frame's black and white. A table, and a curve that was fitted
// to frames, are in their units already.
std::optional<Options> luma_options(const std::optional<FrameLayout>& layout, const Options& given,
                                    const CurveSet* curves) {
  if (!layout) return std::nullopt;
  const bool is_table = curves && curves->source == CurveSet::Source::table;
  Options options = layout->luma_options(given, !is_table && !(curves && curves->frame_range));
  if (is_table && !options.out_range) options.out_range = {0, layout->frame.highest()};
  return options;
}

// A grey image of its own type is taken for a plane of luma.
CurveSet for_these_images(const CurveSet& curves, const Options& options, const Format& format) {
  if (!options.pixel_format.empty())
    return curves.moved_to(FrameLayout(format, options).frame.black_and_white(), format.type);
  const bool is_luma =
      format.type == curves.in_type && curves.layout_for(format, options).bands == 1;
  if (is_luma) return curves;
  return curves.moved_to(core::nominal_range(engine_type(format.type), options.bits), format.type);
}

}  // namespace

PlanImpl::PlanImpl(Settings&& settings, const Format& format, std::optional<PixelType> out,
                   const CurveSet* curves, Basics)
    : settings_(std::move(settings)),
      format_(format),
      frame_(frame_layout(settings_, format, curves)),
      luma_options_(luma_options(frame_, settings_.options(), curves)),
      layout_([&] {
        const auto layout_of = [&](const Format& pixels) {
          return curves ? curves->layout_for(pixels, options())
                        : Layout(pixels, options(), settings_.signature().color);
        };
        return frame_ ? layout_of(frame_->luma_format()) : layout_of(format);
      }()),
      type_(format.type),
      out_type_(frame_
                    ? type_
                    : result_type(options(), out, curves ? curves->usual_out_type(type_) : type_)),
      image_(blank_image(layout_, type_, options())),
      grid_(grid_for(layout_, options(), settings_.signature().tiles)),
      output_(output_for(type_, out_type_, options())) {
  settings_.check();
  const core::Declaration* const method = settings_.signature().method;
  image_.is_light = curves ? curves->curves[0].chroma.is_linear : method && method->reads_light;
  if (method && method->reads_light && !frame_) image_.luma = options().luma.value_or(Luma::bt709);
  if (frame_ && frame_->has_chroma()) image_.frame = frame_->frame;
}

PlanImpl::PlanImpl(Settings settings, const Format& format, std::optional<PixelType> out,
                   const List<core::Histogram>& references)
    : PlanImpl(std::move(settings), format, out, nullptr, Basics{}) {
  if (settings_.is_spatial()) {
    operation_ = settings_.operation({{}, output_, nullptr, settings_.has_weights, grid_});
    // Chroma needs the luma as it was, and such a method takes no strips.
    if (image_.frame && !image_.needs_rgb()) operation_.works_in_place = false;
  } else if (settings_.has_design()) {
    build_designs(references);
  }
  expect_frame_bits();
}

PlanImpl::PlanImpl(Settings settings, const Format& format, std::optional<PixelType> out,
                   const CurveSet& curves)
    : PlanImpl(std::move(settings), format, out,
               curves.frame_range ? for_these_images(curves, settings.options(), format) : curves,
               Applying{}) {}

PlanImpl::PlanImpl(Settings&& settings, const Format& format, std::optional<PixelType> out,
                   const CurveSet& curves, Applying)
    : PlanImpl(std::move(settings), format, out, &curves, Basics{}) {
  image_.luma = options().luma.value_or(curves.luma);
  const bool are_alike = curves.curves.size() == 1 && image_.channel_ranges.empty();
  given_curves_.reserve(image_.group_count());
  for (int64_t group = 0; group < image_.group_count(); ++group) {
    given_curves_.push_back(group > 0 && are_alike
                                ? given_curves_[0]
                                : curves.adapted(group, core::InputRange::of(image_, group), type_,
                                                 out_type_, options()));
  }
  operation_ = core::applying({given_curves_.begin(), given_curves_.end()}, true);
  expect_frame_bits();
}

// Samples beyond them are the sign of a wrong pixel_format. This comes last, so that it is only a
// check, and has no say in any range.
void PlanImpl::expect_frame_bits() {
  if (!frame_ || frame_->frame.bits == 8 || frame_->frame.bits + frame_->frame.padding == 16)
    return;
  image_.bits = frame_->frame.bits;
}

void PlanImpl::build_designs(const List<core::Histogram>& references) {
  const auto groups = static_cast<size_t>(image_.group_count());
  if (references.size() > 1 && references.size() != groups) {
    const std::string allowed =
        groups == 1 ? "1 channel" : "1 or " + std::to_string(groups) + " channels";
    refuse("reference must have %s to match, not %.0f", allowed.c_str(),
           static_cast<double>(references.size()));
  }
  for (size_t group = 0; group < std::max<size_t>(references.size(), 1); ++group) {
    const core::Context context{core::InputRange::of(image_, int64_t(group)),
                                output_,
                                references.empty() ? nullptr : &references[group],
                                settings_.has_weights,
                                grid_,
                                frame_.has_value(),
                                settings_.options().window.has_value()};
    builders_.push_back(settings_.builder(context));
    if (settings_.options().window) windows_.push_back(settings_.windows(context));
  }
  // All that is left of the method then is the line between the two ranges. One that has a
  // reference may choose the second itself, and the caller's own is always called.
  const bool is_line =
      output_.amount == 0 && image_.in_range && references.empty() && !builders_[0].needs_caller;
  if (is_line) {
    operation_ = core::rescaling(output_);
    return;
  }
  operation_ = windows_.empty() ? core::enhancing(grid_, builders(), output_)
                                : core::enhancing_in_windows(for_each_group(windows_, groups),
                                                             builders(), output_);
}

core::CurveBuilders PlanImpl::builders() const {
  settings_.check_has_curve();
  return for_each_group(builders_, image_.group_count());
}

int PlanImpl::most_threads() const {
  return settings_.options().threads.value_or(core::max_threads);
}

core::HistogramSpec PlanImpl::spec() const {
  core::HistogramSpec wanted = builders_.empty() ? histogram_spec() : builders_[0].spec;
  // What is designed from it may be kept, and meet tones that this image lacks.
  wanted.may_skip_empty_levels = false;
  return wanted;
}

core::HistogramSpec PlanImpl::histogram_spec() const {
  // The automatic method reads the channels behind luma too.
  core::HistogramSpec spec{grid_.is_tiled() ? core::Basis::density : core::Basis::rank,
                           {{core::StatisticKind::samples}}};
  if (!grid_.is_tiled()) spec.outliers = core::OutlierPolicy::kept;
  return spec;
}

void PlanImpl::check_image(const Inputs& inputs) const {
  const ConstArray& image = inputs.image;
  if (engine_type(image.type) != engine_type(type_)) {
    refuse<WrongType>("image must have the plan's type %s, not %s", name_of(type_),
                      name_of(image.type));
  }
  if (frame_) return;
  require(!image.chroma[0], "an image in planes needs a pixel_format");
  const int channels = layout_.channel_axis;
  const bool is_piece = inputs.chunk && image.shape.size() == layout_.shape.size() &&
                        (channels == Layout::absent || image.shape[channels] == layout_.channels());
  if (!is_piece && image.shape != layout_.shape) {
    refuse("image must have the plan's shape %s, not %s", shown(layout_.shape).c_str(),
           shown(image.shape).c_str());
  }
}

void PlanImpl::check_out(const Inputs& inputs, const Array& out) const {
  if (engine_type(out.type) != engine_type(out_type_)) {
    refuse<WrongType>("out has type %s, but the plan's out_dtype is %s", name_of(out.type),
                      name_of(out_type_));
  }
  if (!frame_ && (out.shape != inputs.image.shape || out.chroma[0])) {
    refuse("out must have the image's shape %s, not %s", shown(inputs.image.shape).c_str(),
           shown(out.shape).c_str());
  }
  require(!repeats_pixels(out), "out must be writable, with memory of its own for every pixel");
}

core::Batch PlanImpl::batch_of(const Inputs& inputs) const {
  check_image(inputs);
  std::optional<FrameLayout::Planes> planes;
  if (frame_) {
    require(!inputs.hidden && !inputs.chunk, "a frame must be plain arrays in memory");
    planes = frame_->planes_of(inputs.image, "image");
  }
  const ConstArray& pixels = planes ? planes->luma : inputs.image;
  const Shape& shape = pixels.shape;
  core::Batch batch{image_, {}};
  for (int axis = 0; axis < shape.size(); ++axis) {
    if (layout_.batch_axes[axis]) batch.axes.push_back({shape[axis], 0, 0, 0, 0, 0});
  }
  core::Image& image = batch.image;
  image.chunk = inputs.chunk;
  image.pixels = layout_.place(pixels, batch.axes, &core::BatchAxis::pixels);
  if (frame_) image.pixels.padding = frame_->frame.padding;
  if (image.frame && planes) image.frame->in = planes->chroma;
  if (inputs.mask) {
    require(inputs.mask->type == PixelType::uint8, "mask must be uint8");
    image.mask = layout_.place(layout_.aligned("mask", *inputs.mask, shape, !frame_), batch.axes,
                               &core::BatchAxis::mask);
  }
  if (inputs.hidden) {
    require(inputs.hidden->shape == shape, "the missing samples must be shaped like the image");
    image.hidden = layout_.place(*inputs.hidden, batch.axes, &core::BatchAxis::hidden);
  }
  if (inputs.weights) {
    const char* const name = weights_name(settings_.signature());
    image.weights = {layout_.place(layout_.aligned(name, *inputs.weights, shape, false), batch.axes,
                                   &core::BatchAxis::weights),
                     inputs.largest_weight.value_or(1)};
    const core::ThreadLimit limit(most_threads());
    if (!inputs.largest_weight) batch.largest_weights = largest_weights(batch, name);
  }
  image.check();
  return batch;
}

void PlanImpl::run(const Inputs& inputs, const Array& out, bool out_is_new) const {
  if (!operation_.plan) refuse("%s writes no pixels", settings_.signature().name.c_str());
  run(operation_, inputs, out, out_is_new);
}

void PlanImpl::run(const core::Operation& operation, const Inputs& inputs, const Array& out,
                   bool out_is_new) const {
  check_image(inputs);
  check_out(inputs, out);
  // Whatever would be overwritten before it is read is copied.
  const bool is_in_place = coincide(inputs.image, out) && operation.works_in_place;
  const ApartFrom image(out, is_in_place ? nullptr : &inputs.image), mask(out, inputs.mask),
      weights(out, inputs.weights);
  core::Batch batch =
      batch_of({is_in_place ? inputs.image : *image.array(), mask.array(), weights.array(),
                inputs.hidden, inputs.chunk, inputs.largest_weight});
  if (frame_) {
    const FrameLayout::Planes planes = frame_->planes_of(out, "out");
    batch.out = layout_.place(planes.luma, batch.axes, &core::BatchAxis::out);
    batch.out.padding = frame_->frame.padding;
    if (batch.image.frame) batch.image.frame->out = planes.chroma;
  } else {
    batch.out = layout_.place(out, batch.axes, &core::BatchAxis::out);
  }
  batch.out_is_new = out_is_new;
  const core::ThreadLimit limit(most_threads());
  core::run(operation, batch);
}

List<core::Curve> PlanImpl::curves_for(const core::Image& image) const {
  require(windows_.empty(), "a window gives each pixel its own curve, so there is none to fit");
  const core::ThreadLimit limit(most_threads());
  if (operation_.fit) return operation_.fit(image);
  if (given_curves_.empty()) return core::fit(image, grid_, builders(), output_);
  core::check_bits(image);
  return given_curves_;
}

bool PlanImpl::has_steady_curves() const {
  const bool has_range = image_.in_range || !core::is_floating(image_.pixels.type);
  return builders_.empty() || (builders_[0].spec.basis == core::Basis::fixed && has_range);
}

core::Mapping PlanImpl::mapping_for(int64_t group, core::Histogram histogram) const {
  const core::CurveBuilder& builder = *builders().at(group);
  const core::ThreadLimit limit(most_threads());
  if (!windows_.empty())
    return core::fit_windows(windows_[group % windows_.size()], builder, std::move(histogram),
                             output_);
  core::Curve curve = core::design(builder, std::move(histogram), output_, layout_.space());
  curve.grid.is_blended = grid_.is_blended;
  curve.memo.reset();
  return curve;
}

CurveSet PlanImpl::kept(List<core::Curve> curves) const {
  CurveSet set = CurveSet::of_fitted(std::move(curves), type_, out_type_, layout_.color,
                                     layout_.bands, image_.luma);
  if (frame_) set.frame_range = frame_->frame.black_and_white();
  return set;
}

List<CurveSet> PlanImpl::fit(const Inputs& inputs) const {
  if (!operation_.fit) settings_.check_has_curve();
  const core::Batch batch = batch_of(inputs);
  const core::ThreadLimit limit(most_threads());
  List<CurveSet> found;
  found.reserve(batch.size());
  for (int64_t index = 0; index < batch.size(); ++index)
    found.push_back(kept(curves_for(core::StagedImage(batch.item(index).image).image())));
  return found;
}

List<List<core::Histogram>> PlanImpl::histograms(const Inputs& inputs,
                                                 const core::HistogramSpec& spec) const {
  const core::Batch batch = batch_of(inputs);
  const core::ThreadLimit limit(most_threads());
  List<List<core::Histogram>> found;
  found.reserve(batch.size());
  for (int64_t index = 0; index < batch.size(); ++index)
    found.push_back(
        core::histograms(core::StagedImage(batch.item(index).image).image(), grid_, spec));
  return found;
}

}  // namespace tonewright::api
