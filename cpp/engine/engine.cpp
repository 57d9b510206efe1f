#include "engine/engine.hpp"

#include "apply/canvas.hpp"
#include "local/document.hpp"
#include "local/photo.hpp"

namespace tonewright::core {
namespace {

void require_one_for_each_group(const Image& image, size_t count) {
  require(static_cast<int64_t>(count) == image.group_count(),
          "expected one for each group of planes");
}

// A curve that is not kept need not be right for tones that the image lacks.
std::vector<Curve> fit_groups(const Image& image, const Grid& grid,
                              const std::vector<const Designer*>& designers, const Output& output,
                              bool are_kept) {
  require_one_for_each_group(image, designers.size());
  const bool sees_all = !are_kept && image.sampling_step() == 1;
  std::vector<Curve> curves;
  for (const Designer* const designer : designers) {
    ImagePixels pixels(image, static_cast<int64_t>(curves.size()));
    Needs needs = designer->needs;
    needs.may_skip_empty_levels &= sees_all;
    Histogram tones = measure(pixels, Subject::of(image, grid), needs);
    const Range measured = tones.levels.range();
    const bool has_outliers = tones.origin && tones.origin->bulk;
    Curve& curve = curves.emplace_back(design(*designer, std::move(tones), output, image.whole()));
    curve.holds_image =
        sees_all && !image.in_range && !has_outliers && curve.levels.range() == measured;
    curve.grid.is_blended = grid.is_blended;
  }
  return curves;
}

void fit_and_paint(const Image& image, const Grid& grid,
                   const std::vector<const Designer*>& designers, const Output& output,
                   const View& out) {
  const Canvas canvas(image, out);
  if (image.core().pixel_count() == 0) return;
  const std::vector<Curve> curves = fit_groups(image, grid, designers, output, false);
  canvas.begin(curves.data());
  for (int64_t group = 0; group < image.group_count(); ++group) canvas.paint(group, curves[group]);
}

// All that a fixed curve asks of floats is whether they lie in 0..1. Most do, and finding that out
// while mapping them saves a pass.
bool is_worth_assuming(const Image& image, const std::vector<const Designer*>& designers) {
  const auto is_fixed = [](const Designer* designer) {
    return designer->needs.basis == Basis::fixed;
  };
  return is_floating(image.pixels.type) && !image.in_range && !image.bits && !image.has_luma() &&
         std::all_of(designers.begin(), designers.end(), is_fixed);
}

// Calls restore(sheet) for each slice of each group.
template <class Restore>
void for_each_sheet(const Image& image, const Range& output, const View& out, Restore&& restore) {
  const Canvas canvas(image, out);
  require(!image.chunk, "a spatial method needs the whole image");
  require(image.planes_in_group() == 1,
          "color=\"linked\" asks for one curve, which this method does not have; use \"luminance\" "
          "or \"channels\"");
  if (image.pixels.pixel_count() == 0) return;
  const bool is_known = image.in_range || image.bits || image.pixels.type == PixelType::uint8;
  const std::vector<Histogram> measured =
      histograms(image, {}, {is_known ? Basis::fixed : Basis::rank});
  canvas.begin();
  for (int64_t group = 0; group < image.group_count(); ++group) {
    const Origin origin = measured[group].origin.value_or(Origin{}).without_outliers();
    const Destination destination = canvas.destination(origin.fixed_range(), output);
    const Source source = image.planes(group)[0];
    for (int64_t z = 0; z < image.pixels.shape[0]; ++z)
      restore(local::Sheet(source, z, local::black_and_white(origin), destination));
  }
}

}  // namespace

std::vector<Histogram> histograms(const Image& image, const Grid& grid, const Needs& needs) {
  image.check();
  std::vector<Histogram> found;
  for (int64_t group = 0; group < image.group_count(); ++group) {
    ImagePixels pixels(image, group);
    found.push_back(measure(pixels, Subject::of(image, grid), needs));
  }
  return found;
}

std::vector<Curve> fit(const Image& image, const Grid& grid,
                       const std::vector<const Designer*>& designers, const Output& output) {
  image.check();
  return fit_groups(image, grid, designers, output, true);
}

void apply(const Image& image, const std::vector<Mapping>& mappings, const View& out) {
  const Canvas canvas(image, out);
  if (image.core().pixel_count() == 0) return;
  require_one_for_each_group(image, mappings.size());
  for (const Mapping& mapping : mappings) {
    if (const auto* const windows = std::get_if<Windows>(&mapping)) {
      windows->check(image.planes_in_group());
    }
  }
  canvas.begin(std::get_if<Curve>(mappings.data()));
  for (int64_t group = 0; group < image.group_count(); ++group) {
    if (const auto* const curve = std::get_if<Curve>(&mappings[group])) {
      canvas.paint(group, *curve);
    } else {
      const auto& windows = std::get<Windows>(mappings[group]);
      map_in_windows(image.planes(group), windows,
                     canvas.destination(windows.levels.range(), windows.output));
    }
  }
}

void enhance(const Image& image, const Grid& grid, const std::vector<const Designer*>& designers,
             const Output& output, const View& out, bool out_is_new) {
  if (out_is_new && is_worth_assuming(image, designers)) {
    Image hoped = image;
    hoped.assumed = nominal_range(image.pixels.type);
    try {
      return fit_and_paint(hoped, grid, designers, output, out);
    } catch (const WrongAssumption&) {        // NOLINT(bugprone-empty-catch): it is measured below.
    } catch (const std::invalid_argument&) {  // NOLINT(bugprone-empty-catch): or refused again.
    }
  }
  fit_and_paint(image, grid, designers, output, out);
}

void sweep_hillocks(const Image& image, const hillock::Delta& delta, const Range& output,
                    const View& out) {
  const Canvas canvas(image, out);
  const int64_t pixels = image.pixels.pixel_count();
  if (pixels > hillock::max_pixels) {
    refuse("hillock's limit is %.0f pixels, but the image has %.0f", double{hillock::max_pixels},
           static_cast<double>(pixels));
  }
  require(!image.chunk, "hillock needs the whole image");
  require(std::isfinite(delta.largest) && delta.largest >= 0, "delta must be finite, from 0 up");
  require(!delta.of_each_pixel || delta.of_each_pixel->shape == image.pixels.shape,
          "delta must be shaped like the pixels");
  if (pixels == 0) return;
  // The range of floats is that of their values, which should not follow an outlier.
  const Basis basis = is_floating(image.pixels.type) ? Basis::rank : Basis::fixed;
  const std::vector<Histogram> ranges = histograms(image, {}, {basis});
  canvas.begin();
  for (int64_t group = 0; group < image.group_count(); ++group) {
    const Destination destination = canvas.destination(ranges[group].levels.range(), output);
    for (const Source& plane : image.planes(group)) hillock::enhance(plane, delta, destination);
  }
}

void restore_photo(const Image& image, double strength, const Range& output, const View& out) {
  require(strength >= 0 && strength <= 2, "strength must be from 0 to 2");
  for_each_sheet(image, output, out,
                 [&](const local::Sheet& sheet) { local::photo(sheet, strength); });
}

void restore_document(const Image& image, const Range& output, const View& out) {
  for_each_sheet(image, output, out, local::document);
}

}  // namespace tonewright::core
