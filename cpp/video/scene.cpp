#include "video/scene.hpp"

#include <cstring>

#include "core/image/reader.hpp"

namespace tonewright::core {
namespace {

// A cut changes the quiet blocks by this fraction of the frames' contrast, on top of what motion
// has been doing. Their means change too, which they do not in a picture of nothing but noise.
constexpr double cut_change = 0.135, cut_shift = 0.075;
// Linear light is shown from 0 to 1. Its few brightest parts inflate its contrast, so only a part
// of that counts. Beside less than the least, the flicker of a sky would be a cut.
constexpr double shown_contrast_part = 0.5, least_shown_contrast = 0.15;
// A change too small to be movement.
constexpr double resting_change = 0.005;
// Calm returns over this many frames, so that a pause in a movement is not taken for its end.
constexpr double calming_frames = 25;
// In a scene that has drifted from its start, the drift explains a change as what is left of it
// gets this even.
constexpr Range only_exposure{0.4, 0.8};
// After the exposure has turned, a picture counts as flickering for so many frames.
constexpr int flicker_frames = 25;
// A picture is fading once its contrast has fallen in so many frames, to below this share of what
// the scene had, and until it pauses for so many. Changes of less than the last share do not count,
// so dusk is no fade.
constexpr int fade_frames = 3, fade_pause = 12;
constexpr double fading_share = 0.7, fading_under_flicker = 0.4, fade_step = 0.02;
// Below this share it stays faded, for as long as it is mostly noise.
constexpr double faded_share = 0.125;

// The middle of one of so many equal parts.
int64_t middle_of(int part, int parts, int64_t length) {
  return (2 * part + 1) * length / (int64_t{2} * parts);
}

template <class Sample>
void gather_as(const View& view, int64_t channel, Sample* samples) {
  constexpr int side = blocks_across * samples_across;
  for (int x = 0; x < samples_across; ++x) {
    int64_t offsets[blocks_across];
    for (int block = 0; block < blocks_across; ++block)
      offsets[block] = middle_of(block * samples_across + x, side, view.shape[2]) * view.strides[2];
    for (int y = 0; y < side; ++y) {
      const int place = y % samples_across * samples_across + x;
      const char* const row = view.at(middle_of(place, block_samples, view.shape[0]),
                                      middle_of(y, side, view.shape[1]), 0, channel);
      Sample* const out = samples + place * scene_blocks + y / samples_across * blocks_across;
      TW_UNROLL(16)
      for (int block = 0; block < blocks_across; ++block)
        std::memcpy(out + block, row + offsets[block], sizeof(Sample));
    }
  }
}

// One channel's samples as they are stored, as a row of pixels.
View gathered(const View& view, int64_t channel, void* room) {
  const int size = size_of(view.type);
  channel = std::min(channel, view.channels - 1);
  if (size == 1) gather_as(view, channel, static_cast<uint8_t*>(room));
  if (size == 2) gather_as(view, channel, static_cast<uint16_t*>(room));
  if (size == 4) gather_as(view, channel, static_cast<uint32_t*>(room));
  if (size == 8) gather_as(view, channel, static_cast<uint64_t*>(room));
  return {static_cast<char*>(room),
          view.type,
          view.swapped,
          {1, 1, scene_samples},
          {0, 0, size},
          1,
          0,
          view.padding};
}

template <class Real>
void sample_band(const Image& frame, int64_t band, Real* tones) {
  const PixelType type = frame.pixels.type;
  const Owned<uint64_t[]> room = room_for<uint64_t>(size_t{2} * scene_samples);
  const Samples stored = gathered(frame.pixels, band, room.get()).samples(0, 0, 0);
  kernels_for<Real>().load(made_plain(stored, &room[scene_samples], scene_samples), type, tones,
                           scene_samples);
  const auto drop = [tones](auto is_invalid) {
    for (int k = 0; k < scene_samples; ++k)
      tones[k] = is_invalid(k) ? Real(not_a_number) : tones[k];
  };
  // The sums of larger ones would overflow.
  constexpr auto largest = Real(sizeof(Real) == 4 ? 1e34 : 1e300);
  if (is_floating(type)) drop([&](int k) { return std::abs(tones[k]) > largest; });
  if (const std::optional<double> nodata = frame.stored_nodata())
    drop([&, marker = Real(*nodata)](int k) { return tones[k] == marker; });
  const auto* const flags = reinterpret_cast<const uint8_t*>(room.get());
  if (frame.mask)
    gathered(*frame.mask, band, room.get()), drop([&](int k) { return flags[k] == 0; });
  if (frame.hidden)
    gathered(*frame.hidden, band, room.get()), drop([&](int k) { return flags[k] != 0; });
}

// The mean of the bands is near enough to luma here.
template <class Real>
List<Real> sampled(const Image& frame) {
  const bool keeps_each = frame.group_count() > 1;
  List<Real> all(scene_samples * (frame.bands == 1 ? 1 : keeps_each ? 1 + frame.bands : 2));
  if (frame.bands == 1) sample_band(frame, 0, all.data());
  for (int64_t band = 0; frame.bands > 1 && band < frame.bands; ++band) {
    Real* const own = &all[scene_samples * (keeps_each ? 1 + band : 1)];
    sample_band(frame, band, own);
    const Real share = 1 / Real(frame.bands);
    for (int k = 0; k < scene_samples; ++k) all[k] += share * own[k];
  }
  if (!keeps_each) all.resize(scene_samples);
  return all;
}

Comparison compared(const float* before, const float* after, const Expectations& expected) {
  return video_kernels().compare_floats(before, after, expected);
}
Comparison compared(const double* before, const double* after, const Expectations& expected) {
  return video_kernels().compare_doubles(before, after, expected);
}

// Linear light is mostly near zero beside its highlights. This compares it as a display shows it.
template <class Real>
Comparison compared_as_shown(List<Real> before, List<Real> after) {
  double stops = 0, count = 0;
  for (int k = 0; k < scene_samples; ++k) {
    for (const Real light : {before[k], after[k]})
      if (light > 0) stops += std::ilogb(light), ++count;
  }
  const auto middle = Real(std::exp2(1 + stops / std::max(count, 1.0)));
  for (int k = 0; k < scene_samples; ++k) {
    for (Real* const light : {&before[k], &after[k]})
      *light = *light <= 0 ? 0 : std::sqrt(*light / (*light + middle));
  }
  return compared(before.data(), after.data(), {shown_contrast_part * cut_change, false});
}

// How much of the contrast a move is.
double share_of(double move, double contrast) {
  return move == 0 ? 0 : move < contrast ? move / contrast : 1;
}

}  // namespace

void Fade::see(const Comparison& frames, bool flickers) {
  const double contrast = frames.spread;
  ++pause;
  if (contrast < least - fade_step * full) {
    least = most = contrast;
    ++falls;
    pause = 0;
  } else if (contrast > most + fade_step * full) {
    most = contrast;
    pause = 0;
    // Flicker falls too, but it rises in between.
    if (!goes_on) least = contrast, falls = 0;
  }
  goes_on = falls >= fade_frames &&
            contrast < (flickers && !goes_on ? fading_under_flicker : fading_share) * full;
  // Noise differs from frame to frame by more than it does from its mean.
  const bool is_noise = contrast <= std::min(faded_share * full, 1.5 * frames.mean_difference);
  // If the middle tone has stayed, it was only something bright or dark that left.
  const bool is_blank = is_noise && std::abs(frames.middle - middle) > 3 * contrast;
  if (contrast > full || (pause >= fade_pause && !is_blank)) *this = starting_at(frames);
}

List<SceneStep> Scene::see(const Image& frame, bool follows_fades) {
  return fits_float(frame.pixels.type) ? see(frame, follows_fades, floats)
                                       : see(frame, follows_fades, doubles);
}

template <class Real>
List<SceneStep> Scene::see(const Image& frame, bool follows_fades, List<Real>& last) {
  const List<Real> before = std::exchange(last, sampled<Real>(frame));
  if (before.size() != last.size()) return {};
  const Expectations expected{cut_change, flickering > 0 || !follows_fades};
  const Comparison found = compared(before.data(), last.data(), expected);
  if (found.blocks == 0) return {};
  if (!fade) fade = Fade::starting_at(compared(before.data(), before.data(), {cut_change, false}));
  // The last steps of a fade are large only beside the little contrast that is left.
  const double contrast = std::max({found.contrast, is_floating(frame.pixels.type) ? 0.0 : 4.0,
                                    fade->goes_on ? 3 * fade->full : 0});
  const auto share = [&](double move) { return share_of(move, contrast); };
  const bool is_shown = frame.is_light && !fade->goes_on;
  const Comparison seen = is_shown ? compared_as_shown(before, last) : found;
  const double seen_contrast =
      is_shown ? std::max(shown_contrast_part * seen.contrast, least_shown_contrast) : contrast;
  const double change = share_of(seen.quiet, seen_contrast);
  if (change > cut_change + motion && share_of(seen.shift, seen_contrast) > cut_shift) {
    motion = 0;
    has_rested = false;
    fade.reset();
    return {};
  }
  motion = change;
  // Noise alone moves the busiest blocks about twice as far as the quiet ones.
  const auto evenness = [&](double quiet, double busy) {
    return (2 * share(quiet) + resting_change) / std::max(share(busy), resting_change);
  };
  const double drift = found.drift.overall, is_even = evenness(found.quiet, found.busy),
               rest_is_even = evenness(found.quiet_rest, found.busy_rest);
  flickering = std::max(flickering - 1, 0);
  if (drift != 0 && found.is_drift_clear && drift * std::exchange(last_drift, drift) < 0)
    flickering = flicker_frames;
  const bool is_expected = flickering > 0 || !follows_fades;
  has_rested |= drift == 0;
  const double certainty = is_expected || has_rested ? 1 : only_exposure.progress(rest_is_even);
  calm = std::min({std::max(is_even, certainty * rest_is_even), calm + 1 / calming_frames, 1.0});
  fade->see(found, flickering > 0);
  List<SceneStep> steps(frame.group_count(),
                        {found.drift, certainty, 1 - std::min(rest_is_even, 1.0), is_expected, calm,
                         follows_fades && fade->goes_on});
  for (size_t group = 0; steps.size() > 1 && group < steps.size(); ++group) {
    const size_t first = scene_samples * (1 + group);
    steps[group].drift = compared(&before[first], &last[first], expected).drift;
  }
  return steps;
}

}  // namespace tonewright::core
