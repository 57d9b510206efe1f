#include "video/following.hpp"

#include "apply/ramp.hpp"
#include "video/resampling.hpp"

namespace tonewright::core {
namespace {

constexpr double usual_settle = 8, one_level = 1.0 / 255, busy_slowness = 20;
// What lies beyond this gap is never waited out.
constexpr double widest_waited_gap = 1.0 / 5;
// Smaller gaps close as fast as one of this size, so that they close in the end.
constexpr double small_gap = one_level / 2;
// A knot may go if no curve moves by more than this fraction of the output range without it.
constexpr double negligible_error = one_level / 32;
// Knots go regardless beyond this many, or four times as many as the new curves have.
constexpr int knot_budget = 4096;
// Up to this gap, moving the ends of a straight line is much like moving its values.
constexpr double widest_gap_of_ramps = 4 * one_level;
// The drift is only an estimate, so curves may make up for so much more where it is expected, and
// where movement blurs it.
constexpr double more_if_expected = 0.125, more_if_blurred = 0.75;

class Follower {
 public:
  Follower(const Curve& last, const Curve& target, const SceneStep& step, const Pace& pace,
           const Image& frame)
      : last_(last),
        target_(target),
        step_(step),
        pace_(pace),
        is_luma_(frame.has_luma()),
        type_(frame.pixels.type) {
    const double squared = step.calm * step.calm, fourth = squared * squared;
    rate_ = std::max(pace.calm_rate * fourth * fourth, pace.busy_rate);
  }

  Curve next() const {
    Curve curve = with_steady_ends(next_values());
    curve.chroma = next_chroma(curve.levels);
    curve.mix = next_mix(curve.output);
    curve.is_identity = curve.is_identity && curve.chroma.black == target_.chroma.black &&
                        curve.chroma.saturation == target_.chroma.saturation;
    return curve;
  }

 private:
  // A strong colour has a channel that moves several times as far as its luma.
  double largest_step() const { return is_luma_ ? pace_.largest_step / 2 : pace_.largest_step; }
  bool has_drift() const { return step_.drift.overall != 0; }

  // How far a tone may have risen with the exposure. Tones less this keep their order.
  auto rises() const {
    const Drift drift = step_.drift;
    const double times =
        1 + (step_.is_expected ? more_if_expected : 0) + more_if_blurred * step_.blur;
    const double extra = step_.is_expected && !is_floating(type_) ? 0.5 : 0;
    const double width = drift.bright_tone - drift.dark_tone;
    const double slope =
        width > 0 ? std::clamp((drift.bright - drift.dark) / width, -4.0, 0.9 / times) : 0;
    const double sign = std::copysign(1.0, drift.overall),
                 certainty = has_drift() ? step_.certainty : 0;
    const double most = 4 * std::max(std::abs(drift.dark), std::abs(drift.bright));
    return [=](double tone) {
      const double own =
          std::min(std::max(sign * (drift.dark + slope * (tone - drift.dark_tone)), 0.0), most);
      return (1 - certainty) * drift.overall + certainty * sign * (times * own + extra);
    };
  }

  Closing closing(double span, double most) const {
    return {rate_, widest_waited_gap * span, pace_.calm_rate,
            std::min(rate_ * small_gap, most) * span, most * span};
  }
  double approached(double from, double wanted, double span, double most) const {
    video_kernels().approach(&from, &wanted, &from, 1, closing(span, most));
    return from;
  }

  // Both are at the same levels. Gives nothing if the curve was there already.
  std::optional<Curve> stepped(Curve curve, const Curve& wanted) const {
    const VideoKernels& kernels = video_kernels();
    if (has_drift()) {
      // Curves may keep pace with the exposure, as that leaves the picture where it was.
      List<double> tones = curve.levels.positions();
      const auto rise_at = rises();
      for (double& tone : tones) tone -= rise_at(tone);
      Curve carried = resampled(last_, curve.levels, tones.data());
      kernels.keep_pace(curve.row(0), wanted.row(0), carried.row(0), curve.size());
      curve = std::move(carried);
    }
    Curve moved{curve.levels, target_.grid, target_.output};
    if (last_.output != target_.output) {
      const auto [least, most] = std::minmax_element(curve.row(0), curve.row(0) + curve.size());
      moved.output.include({*least, *most});
    }
    const bool had_arrived =
        kernels.approach(curve.row(0), wanted.row(0), moved.row(0), curve.size(),
                         closing(moved.output.span(), largest_step()));
    return had_arrived ? std::nullopt : std::optional(std::move(moved));
  }

  // Pixels are mapped fastest at levels like the target's.
  bool has_wasteful_levels() const {
    const Levels &own = last_.levels, &wanted = target_.levels;
    return own.count() > wanted.count() + wanted.count() / 2 ||
           (!own.are_mostly_even() && wanted.are_mostly_even()) ||
           (own.lattice_part() == nullptr && wanted.lattice_part() != nullptr);
  }

  // Deep pixels are mapped several times as fast by a straight line as by a table. So one that is
  // near its target stays straight, and one that has been bent gives way as soon as it can.
  std::optional<Curve> next_ramp() const {
    if (type_ == PixelType::uint8 || target_.grid.is_tiled() || has_drift() ||
        target_.is_identity || last_.output != target_.output)
      return {};
    const std::optional<Ramp> wanted = ramp_of(target_), ramp = wanted ? ramp_of(last_) : wanted;
    if (!wanted) return {};
    const double width = wanted->end - wanted->start, span = target_.output.span();
    // The ends of integers move by whole steps, which must be too fine to see.
    if (!is_floating(type_) && width < 4 / std::min(one_level, largest_step())) return {};
    if (!ramp || ramp->from != wanted->from || ramp->to != wanted->to) {
      const double most = std::min(largest_step(), one_level) * span;
      return gap_between(target_, last_) <= most && gap_between(last_, target_) <= most
                 ? std::optional(target_)
                 : std::nullopt;
    }
    bool is_near = true;
    const auto moved = [&](double from, double to) {
      is_near &= std::abs(to - from) <= widest_gap_of_ramps * width;
      const double end = approached(from, to, width, largest_step());
      if (is_floating(type_)) return end;
      // Only a calm picture moves by a step for less than half of one.
      return rate_ < pace_.calm_rate ? std::round(end)
             : to > end              ? std::ceil(end)
                                     : std::floor(end);
    };
    const Range ends{moved(ramp->start, wanted->start), moved(ramp->end, wanted->end)};
    if (!is_near || !ends.is_proper()) return {};
    Range all = target_.levels.range();
    all.include(ends);
    Curve line{Levels::at({all.low, ends.low, ends.high, all.high}), target_.grid, target_.output};
    for (int level = 0; level < line.levels.count(); ++level)
      line.values[level] = line.levels.position(level) <= ends.low ? wanted->from : wanted->to;
    return line;
  }

  // The levels of deep frames differ a little from each to the next. Moving the curves to them
  // would blur them, so they keep their own for as long as those can show the target.
  Curve next_values() const {
    if (std::optional<Curve> line = next_ramp()) return std::move(*line);
    const Levels& levels = target_.levels;
    if (last_.levels == levels) return stepped(last_, target_).value_or(target_);
    const double span = target_.output.span(),
                 tolerance = std::min(largest_step(), one_level) * span;
    if (has_wasteful_levels() && last_.output == target_.output && !has_drift() &&
        steady_ends(levels.range()) == levels.range()) {
      Curve moved = resampled(last_, levels);
      moved.is_identity = false;
      if (gap_between(last_, moved) <= tolerance) return moved;
    }
    const bool are_whole = last_.levels.are_integers() && levels.are_integers();
    const Levels own = extended(last_.levels, levels.range(),
                                2 * levels.count() + (are_whole ? last_.levels.count() : 0));
    if (const Curve wanted = resampled(target_, own);
        (are_whole && own.range().holds(levels.range())) ||
        gap_between(target_, wanted) <= tolerance)
      return stepped(resampled(last_, own), wanted).value_or(target_);
    List<double> knots = last_.levels.positions();
    const List<double> others = levels.positions();
    knots.insert(knots.end(), others.begin(), others.end());
    const Levels both = Levels::at(std::move(knots));
    const std::optional<Curve> moved = stepped(resampled(last_, both), resampled(target_, both));
    return moved ? thinned(*moved, levels, negligible_error * span,
                           std::max(knot_budget, 4 * levels.count()))
                 : target_;
  }

  // Colours are rebuilt on the scale of the input range, whose ends must not jump.
  Range steady_ends(const Range& wanted) const {
    if (!is_luma_ || target_.chroma.is_linear) return wanted;
    const Range before = last_.levels.range();
    const double reach = usual_settle * pace_.largest_step * before.span();
    const auto end_for = [&](double from, double to) {
      const double rise = rises()(from);
      return std::clamp(to, from - reach + std::min(rise, 0.0), from + reach + std::max(rise, 0.0));
    };
    return {end_for(before.low, wanted.low), end_for(before.high, wanted.high)};
  }

  Curve with_steady_ends(const Curve& curve) const {
    const Range ends = steady_ends(curve.levels.range());
    if (ends == curve.levels.range() || !ends.is_proper()) return curve;
    List<double> knots = curve.levels.positions();
    for (double& knot : knots) knot = ends.clamped(knot);
    knots.insert(knots.end(), {ends.low, ends.high});
    return resampled(curve, Levels::at(std::move(knots)));
  }

  Chroma next_chroma(const Levels& levels) const {
    if (target_.chroma.is_linear) return target_.chroma;
    // Black and span are fractions of a range that may have changed.
    const auto on_these_levels = [&](const Curve& curve) {
      if (curve.levels.range() == levels.range()) return curve.chroma;
      Chroma moved = curve.chroma.moved(curve.levels.range(), levels.range());
      // A span of the whole range goes on being that.
      if (curve.chroma.span == 1) moved.span = 1;
      return moved;
    };
    const Chroma from = on_these_levels(last_), to = on_these_levels(target_);
    const double rise =
        step_.is_expected ? rises()(levels.range().at(from.black)) / levels.range().span() : 0;
    const double black =
        std::clamp(to.black, from.black + std::min(rise, 0.0), from.black + std::max(rise, 0.0));
    // Black moves in steps of the picture's span, which a glint does not widen.
    const double unit = std::min(std::max(from.span, to.span), 1.0), most = pace_.largest_step / 4;
    return {approached(black, to.black, unit, most),
            approached(from.saturation, to.saturation, 1, most),
            approached(from.span, to.span, unit, most), to.is_from_white};
  }

  // Floats beyond 0..1 give every frame another range to be mixed from.
  std::optional<Mix> next_mix(const Range& output) const {
    std::optional<Mix> mix = target_.mix ? target_.mix : last_.mix;
    if (!mix || mix->amount == 0) return mix;
    const Range from = last_.mix.value_or(*mix).input, to = mix->input;
    const double span = std::min(from.span(), to.span()), most = pace_.largest_step / 2;
    mix->input = {approached(from.low, to.low, span, most),
                  approached(from.high, to.high, span, most)};
    mix->output.include(output);
    return mix;
  }

  const Curve &last_, &target_;
  const SceneStep& step_;
  const Pace& pace_;
  bool is_luma_;
  PixelType type_;
  double rate_;
};

}  // namespace

// Below the usual time, the limits give way too, until at one frame there are none.
Pace::Pace(double settle) : calm_rate(1 / settle) {
  const double haste = std::max(1 - std::log(settle) / std::log(usual_settle), 0.0);
  busy_rate = calm_rate / std::pow(busy_slowness, 1 - haste);
  largest_step = std::min(usual_settle / settle, 1.0) * std::pow(one_level, 1 - haste);
}

Curve followed(const Curve& last, const Curve& target, const SceneStep& step, const Pace& pace,
               const Image& frame) {
  if (step.is_fading) return last;
  return pace.calm_rate == 1 ? target : Follower(last, target, step, pace, frame).next();
}

}  // namespace tonewright::core
