#include "api/operations.hpp"

#include "core/mixing.hpp"

namespace tonewright::core {
namespace {

constexpr int window_cost = 40;

void require_one_for_each_group(const Image& image, size_t count) {
  require(static_cast<int64_t>(count) == image.group_count(),
          "expected one for each group of planes");
}

bool any_needs_caller(const Designers& designers) {
  return std::any_of(designers.begin(), designers.end(),
                     [](const Designer* designer) { return designer->needs_caller; });
}

// A curve that is not kept need not be right for tones that the image lacks.
std::vector<Curve> fit_groups(const Image& image, const Grid& grid, const Designers& designers,
                              const Output& output, bool are_kept) {
  require_one_for_each_group(image, designers.size());
  const bool sees_all = !are_kept && image.sampling_step() == 1;
  std::vector<Curve> curves;
  for (const Designer* const designer : designers) {
    Needs needs = designer->needs;
    needs.may_skip_empty_levels &= sees_all;
    Histogram tones = measure(image, static_cast<int64_t>(curves.size()), grid, needs);
    const Range measured = tones.levels.range();
    const bool has_outliers = tones.origin && tones.origin->bulk;
    Curve& curve = curves.emplace_back(
        design(*designer, std::move(tones), output, image.whole(), are_kept || image.has_luma()));
    curve.holds_image =
        sees_all && !image.in_range && !has_outliers && curve.levels.range() == measured;
    curve.grid.is_blended = grid.is_blended;
  }
  return curves;
}

Paint painting(const Image& image, std::vector<Mapping> mappings) {
  require_one_for_each_group(image, mappings.size());
  for (const Mapping& mapping : mappings) {
    if (const auto* const windows = std::get_if<Windows>(&mapping))
      windows->check(image.planes_in_group());
  }
  return [mappings = std::move(mappings)](const Canvas& canvas) {
    canvas.begin(std::get_if<Curve>(mappings.data()));
    for (int64_t group = 0; group < canvas.image().group_count(); ++group) {
      const auto* const windows = std::get_if<Windows>(&mappings[group]);
      if (!windows) {
        canvas.paint(group, std::get<Curve>(mappings[group]));
      } else if (!canvas.left_alone(group, windows->mix)) {
        map_in_windows(canvas.image().planes(group), *windows,
                       canvas.destination(windows->levels.range(), windows->output, windows->mix));
      }
    }
  };
}

}  // namespace

std::vector<Curve> fit(const Image& image, const Grid& grid, const Designers& designers,
                       const Output& output) {
  image.check();
  return fit_groups(image, grid, designers, output, true);
}

Mapping fit_windows(Windows windows, const Designer& designer, Histogram tones,
                    const Output& output) {
  // An image of one tone gets the same straight line as in any other scope.
  if (std::optional<Curve> line = line_if_flat(tones, output)) return std::move(*line);
  windows.levels = tones.levels;
  windows.mix = mix_for(tones.origin, tones.levels.range(), windows.output, output);
  // Colours lose the veil that one curve for the whole image would remove.
  windows.chroma = design(designer, std::move(tones), output, {}).chroma;
  return windows;
}

Operation applying(std::vector<Mapping> mappings, bool checks_bits) {
  return {[mappings = std::move(mappings), checks_bits](const Image& image) {
    // Finding the range checks it.
    if (image.bits && checks_bits) histograms(image, {}, {Basis::fixed});
    return painting(image, mappings);
  }};
}

Operation enhancing(const Grid& grid, Designers designers, const Output& output) {
  Operation operation;
  operation.needs_caller = any_needs_caller(designers);
  operation.reads_only_range = std::all_of(designers.begin(), designers.end(), [](auto* designer) {
    return designer->needs.basis == Basis::fixed;
  });
  operation.plan = [grid, designers = std::move(designers), output](const Image& image) {
    std::vector<Curve> curves = fit_groups(image, grid, designers, output, false);
    return painting(image, {std::move_iterator(curves.begin()), std::move_iterator(curves.end())});
  };
  return operation;
}

Operation enhancing_in_windows(std::vector<Windows> windows, Designers designers,
                               const Output& output) {
  require(windows.size() == designers.size(), "expected windows for each designer");
  for (const Windows& each : windows) each.check(1);
  const bool needs_caller = any_needs_caller(designers);
  auto plan = [windows = std::move(windows), designers = std::move(designers),
               output](const Image& image) {
    require_one_for_each_group(image, designers.size());
    std::vector<Mapping> mappings;
    for (int64_t group = 0; group < image.group_count(); ++group) {
      const Designer& designer = *designers[group];
      mappings.push_back(
          fit_windows(windows[group], designer, measure(image, group, {}, designer.needs), output));
    }
    return painting(image, std::move(mappings));
  };
  return {std::move(plan), window_cost, needs_caller};
}

}  // namespace tonewright::core
