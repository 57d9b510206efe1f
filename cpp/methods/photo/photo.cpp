// Smooths noise, removes a cast and haze, applies the automatic curve, and evens out the light.
// Each step is left out of a photograph that does not need it.
#include "methods/automatic/tuning.hpp"
#include "methods/local/restoring.hpp"
#include "methods/methods.hpp"
#include "methods/photo/backlight.hpp"
#include "methods/photo/denoise.hpp"
#include "methods/photo/haze.hpp"

namespace tonewright::core::local {
namespace {

using automatic::Summary;

constexpr int thumbnail_side = 160, counted_steps = 16 * 255;

using Table = std::array<float, table_pieces + 2>;

template <class Function>
Table table_of(const Function& function) {
  Table table{};
  for (int k = 0; k < int(table.size()); ++k)
    table[k] = float(function(std::min(double(k) / table_pieces, 1.0)));
  return table;
}

// What is to be done to a photograph.
struct Corrections {
  Smoothing smoothing;
  std::optional<Balance> balance;
  std::optional<Haze> haze;
  Table tones = table_of([](double tone) { return tone; });
  Recoloring recoloring{0, 1, 0, 1, 1, 0, 1, 1, {}, false, true};
  // See Backlight.
  std::optional<Lines> surroundings;
  Table gains{};
};

class PhotoPainter {
 public:
  explicit PhotoPainter(const Corrections& plan) : plan_(plan) {
    if (plan.smoothing.amount > 0) {
      for (const Lines& lines : plan.smoothing.lines) smoothing_.emplace_back(lines);
    }
    if (plan.haze) haze_.emplace(plan.haze->light);
    if (plan.surroundings) surroundings_.emplace(*plan.surroundings);
  }

  // The steps before the curve.
  void clear(Colors& run, int64_t y, int64_t x, int length) {
    if (!smoothing_.empty()) {
      LineRun lines[3];
      for (int k = 0; k < 3; ++k) lines[k] = smoothing_[k].read(y, x, length);
      kernels_.denoise(run, lines, plan_.smoothing.amount, length);
    }
    if (plan_.balance) kernels_.balance(run, *plan_.balance, length);
    if (haze_ && plan_.haze)
      kernels_.dehaze(run, haze_->read(y, x, length), plan_.haze->airlight, plan_.haze->most,
                      length);
  }

  void operator()(Colors& run, int64_t y, int64_t x, int length) {
    alignas(64) float before[local_run], after[local_run], gains[local_run];
    if (surroundings_) {
      kernels_.luma(run, before, length);
      kernels_.surroundings(before, surroundings_->read(y, x, length), after, length);
      kernels_.look_up(plan_.gains.data(), after, gains, length);
    }
    clear(run, y, x, length);
    kernels_.luma(run, before, length);
    kernels_.look_up(plan_.tones.data(), before, after, length);
    if (surroundings_) kernels_.expose(after, gains, length);
    const Colors old = run;
    const float* const from[3] = {old.planes[0], old.planes[1], old.planes[2]};
    float* const to[3] = {run.planes[0], run.planes[1], run.planes[2]};
    color_kernels_for<float>().recolor(from, before, after, to, length, plan_.recoloring);
  }

 private:
  const Corrections& plan_;
  const LocalKernels& kernels_ = local_kernels();
  List<LineEnlarger> smoothing_;
  std::optional<LineEnlarger> haze_, surroundings_;
};

// From 0 to 1: whether two opposite sides are all black or all white. A silhouette's are not.
double framing_of(const Field& luma) {
  const auto along = [&](int64_t across, int64_t stride, int64_t count) {
    double sum = 0;
    for (int64_t k = 0; k < count; ++k) {
      const float one = luma.values[k * stride], other = luma.values[k * stride + across];
      sum += automatic::ramp(one + other, 1.6, 1.8) - automatic::ramp(one + other, 0.4, 0.2);
    }
    return std::abs(sum) / double(count);
  };
  const int64_t rows = luma.rows, columns = luma.columns;
  return automatic::ramp(
      std::max(along((rows - 1) * columns, 1, columns), along(columns - 1, columns, rows)), 0.7,
      0.9);
}

// Of what the plan so far makes of the sheet, if it has valid pixels.
std::optional<Summary> summary_after(const Corrections& plan, const Sheet& sheet, double framing) {
  Histogram tones{{0, 1, counted_steps + 1}, {}, List<double>(counted_steps + 1), {}};
  List<double>& samples = tones.gathered[StatisticKind::samples] = tones.counts;
  const auto level_of = [](float tone) {
    return std::min(int(2 * counted_steps * tone + 1) / 2, counted_steps);
  };
  PhotoPainter painter(plan);
  sheet.sample([&](Colors& run, const uint8_t* valid, int64_t y, int64_t x, int length) {
    painter.clear(run, y, x, length);
    float lumas[local_run];
    local_kernels().luma(run, lumas, length);
    for (int i = 0; i < length; ++i) {
      if (valid && !valid[i]) continue;
      ++tones.counts[level_of(lumas[i])];
      for (const float* const plane : run.planes) ++samples[level_of(plane[i])];
    }
  });
  return tones.total(0) > 0 ? std::optional(automatic::summarize(tones, {0, 1}, framing))
                            : std::nullopt;
}

Corrections corrections_for(const Sheet& sheet) {
  Corrections plan;
  plan.recoloring.weights = sheet.luma_weights();
  Thumbnail thumbnail = sheet.shrunk(sheet.cell_for(thumbnail_side));
  const Field luma = thumbnail.luma();
  const double framing = framing_of(luma);
  const std::optional<Summary> given = summary_after(plan, sheet, framing);
  if (!given) return plan;
  // Paper, plain noise and screenshots get nothing but their curve.
  const double trust = automatic::Choice(*given, 0).as_picture;
  plan.balance = balance_for(thumbnail, *given, trust);
  for (int c = 0; plan.balance && c < 3; ++c) {
    const auto balanced = [c, how = *plan.balance](float own, float tone) {
      return std::clamp(how.gains[c] * own + how.lumas[c] * tone + how.offsets[c], 0.0F, 1.0F);
    };
    thumbnail.colors[c] = each(balanced, std::move(thumbnail.colors[c]), luma);
  }
  plan.haze = haze_for(thumbnail, given->chroma, trust);

  const bool is_changed = plan.balance || plan.haze;
  Summary cleared = is_changed ? summary_after(plan, sheet, framing).value_or(*given) : *given;
  cleared.gap = given->gap;
  // A picture that was hazy is still too bright and too flat, and has no black of its own.
  if (plan.haze) {
    cleared.darkest = std::max(cleared.darkest, given->darkest);
    cleared.chroma = std::min(cleared.chroma, given->chroma);
  }
  const automatic::Choice curve(cleared, 0);
  const Backlight backlight(*given, curve, trust);
  plan.tones = table_of([&](double tone) { return backlight.tone_for(tone); });
  if (backlight.is_present()) {
    plan.surroundings = Backlight::surroundings(luma);
    plan.gains = table_of([&](double root) { return backlight.gain_for(root); });
  }
  plan.smoothing = smoothing_for(sheet, backlight.overall_gain(cleared.at(0.4)));

  const auto [slope, height] = curve.black_point_line();
  plan.recoloring.black = -height / slope;
  plan.recoloring.saturation =
      backlight.saturation() * (1 - automatic::tuning().noisy_greying * plan.smoothing.amount);
  return plan;
}

Operation restoring_photo(const Photo& given, const Context& context) {
  return restoring(context.output, [given](const Sheet& upright) {
    const Sheet sheet = upright.widened();
    const Corrections plan = corrections_for(sheet);
    sheet.repaint([&] { return PhotoPainter(plan); }, given.strength);
  });
}

}  // namespace
}  // namespace tonewright::core::local

namespace tonewright::core::methods {

Declaration photo() {
  return Declare<Photo>("photo", Declaration::Kind::spatial)
      .parameter("strength", &Photo::strength, Check::number(0, 2))
      .reading_colors()
      .operation(local::restoring_photo);
}

}  // namespace tonewright::core::methods
