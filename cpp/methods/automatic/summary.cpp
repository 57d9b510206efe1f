#include "methods/automatic/summary.hpp"

#include <utility>

#include "methods/automatic/border.hpp"

namespace tonewright::core::automatic {
namespace {

// An end is the mean of the pixels between these shares from it.
constexpr Range tail{0.0005, 0.005};

// The tones that occur, in order, and how many pixels have each.
class Population {
 public:
  Population() = default;
  // `counts` has a row for each tile.
  Population(const Levels& levels, const List<double>& counts) {
    const size_t size = levels.count();
    members_.reserve(size);
    for (size_t level = 0; level < size; ++level) {
      double count = 0;
      for (size_t entry = level; entry < counts.size(); entry += size) count += counts[entry];
      if (count <= 0) continue;
      const double tone = levels.fraction(int(level));
      if (!members_.empty()) gap_ = std::min(gap_, tone - members_.back().tone);
      members_.push_back({tone, count});
      total_ += count;
    }
  }

  bool is_empty() const { return members_.empty(); }
  double gap() const { return gap_; }

  // Keeps the pixels between these shares of them, from the darkest.
  void keep(const Range& shares) {
    const Range kept{shares.low * total_, shares.high * total_};
    double passed = 0;
    for (Member& member : members_) {
      const double before = std::exchange(passed, passed + member.count);
      member.count = kept.clamped(passed) - kept.clamped(before);
    }
    total_ = kept.span();
    const auto is_gone = [](const Member& member) { return !(member.count > 0); };
    members_.erase(std::remove_if(members_.begin(), members_.end(), is_gone), members_.end());
  }

  double variance() const {
    double sum = 0, squares = 0;
    for (const auto& [tone, count] : members_) sum += count * tone, squares += count * tone * tone;
    return squares / total_ - (sum / total_) * (sum / total_);
  }

  // A tone counts for little more than those near it do. Returns the share that is left.
  double discount_spikes() {
    const size_t tenth = members_.size() / 10;
    const double inliers = members_[members_.size() - 1 - tenth].tone - members_[tenth].tone;
    // A few tones that follow each other, as counts of photons do, are near however far apart.
    const double steps = (members_.back().tone - members_.front().tone) / gap_;
    const bool are_counts = members_.size() >= 4 && steps < 1.5 * double(members_.size());
    const double reach =
        std::max({12 * step(), inliers / 20, are_counts ? 2 * gap_ : 0}) * (1 + 1e-9);
    const double ordinary = total_ / 50;
    List<std::pair<Member*, double>> spikes;
    for (auto spike = members_.begin(); spike != members_.end(); ++spike) {
      if (spike->count <= ordinary) continue;
      double allowed = ordinary * std::pow(ordinary / spike->count, 3);
      auto other = spike;
      while (other != members_.begin() && spike->tone - other[-1].tone <= reach) --other;
      for (; other != members_.end() && other->tone - spike->tone <= reach; ++other)
        allowed += other == spike ? 0 : other->count;
      if (allowed < spike->count) spikes.emplace_back(&*spike, allowed);
    }
    if (spikes.empty()) return 1;
    for (const auto& [member, allowed] : spikes) member->count = allowed;
    const double all = std::exchange(total_, 0);
    for (const Member& member : members_) total_ += member.count;
    return total_ / all;
  }

  // With each tone's pixels spread evenly over this width.
  Summary::Parts parts(double spread) const {
    Summary::Parts means{};
    const double size = total_ / Summary::part_count;
    auto member = members_.begin();
    double left = member->count;
    for (double& mean : means) {
      const double first = member->tone;
      double sum = 0;
      for (double wanted = size;; left = (++member)->count) {
        const bool is_last = left >= wanted || member + 1 == members_.end();
        const double taken = is_last ? wanted : left;
        sum += taken * (member->tone - first +
                        spread * (0.5 - std::clamp((left - taken / 2) / member->count, 0.0, 1.0)));
        left -= taken;
        wanted -= taken;
        if (is_last) break;
      }
      mean = std::min(first + sum / size, 1 + spread);
    }
    return means;
  }

  // `middle` is any tone amid the pixels.
  Range ends(double middle) const {
    return {std::max(middle - reach_of(members_.begin(), members_.end(), middle), 0.0),
            std::min(middle + reach_of(members_.rbegin(), members_.rend(), middle), 1.0)};
  }

 private:
  struct Member {
    double tone, count;
  };

  double step() const { return std::clamp(gap_, 1e-100, 1.0 / 255); }

  // A tail's distance from the middle, by the harmonic mean of roots, which no hot pixel drags far.
  template <class Iterator>
  double reach_of(Iterator member, const Iterator& end, double middle) const {
    constexpr double root = 4;
    double nearness = 0;
    for (double passed = 0; member != end && passed < tail.high; ++member) {
      const double before = std::exchange(passed, passed + member->count / total_);
      nearness += (tail.clamped(passed) - tail.clamped(before)) /
                  std::pow(std::abs(member->tone - middle) + step(), 1 / root);
    }
    return std::max(std::pow(tail.span() / nearness, root) - step(), 0.0);
  }

  List<Member> members_;
  double total_ = 0, gap_ = 1;
};

double highlights_of(const Summary::Parts& parts) {
  constexpr int count = Summary::part_count / 3;
  double sum = 0;
  for (int k = 1; k <= count; ++k) sum += k * parts[Summary::part_count - 1 - count + k];
  return sum / (count * (count + 1) / 2.0);
}

// `samples` are the channels behind the pixels' luma, if any.
Summary summary_of(Population pixels, Population samples, const Summary::Parts& parts) {
  Summary summary{};
  summary.gap = pixels.gap();
  summary.highlights = highlights_of(parts);
  summary.top = parts.back();
  const double variance = pixels.variance();
  summary.kept = pixels.discount_spikes();
  summary.parts = summary.kept < 1 ? pixels.parts(0) : parts;
  summary.darkest = mean_of(summary.parts, Summary::part_count / 20);
  summary.brightest = summary.parts.back();
  summary.shape = pixels.parts(pixels.gap());
  const auto quarter = summary.parts.begin() + Summary::part_count / 4;
  const int half = Summary::part_count / 2;
  const double middle = std::accumulate(quarter, quarter + half, 0.0) / half;
  summary.channel_ends = summary.ends = pixels.ends(middle);
  if (samples.is_empty()) return summary;
  // Luma takes values between those that the channels can.
  summary.gap = std::max(summary.gap, samples.gap());
  // What the samples vary by beyond their luma is colour.
  summary.chroma = std::sqrt(std::max(samples.variance() - variance, 0.0));
  samples.discount_spikes();
  summary.channel_ends.include(samples.ends(middle));
  summary.brightest = std::max(summary.brightest, samples.parts(0).back());
  return summary;
}

Summary mixed(Summary from, const Summary& to, double part) {
  for (int k = 0; k < Summary::part_count; ++k) {
    from.parts[k] = mix(from.parts[k], to.parts[k], part);
    from.shape[k] = mix(from.shape[k], to.shape[k], part);
  }
  from.ends = from.ends.toward(to.ends, part);
  from.channel_ends = from.channel_ends.toward(to.channel_ends, part);
  for (const auto member : {&Summary::kept, &Summary::highlights, &Summary::top, &Summary::darkest,
                            &Summary::brightest, &Summary::chroma})
    from.*member = mix(from.*member, to.*member, part);
  return from;
}

}  // namespace

double tone_at(const Summary::Parts& parts, double share) {
  constexpr int part_count = Summary::part_count;
  const double place = std::clamp(share * part_count - 0.5, 0.0, part_count - 1.0);
  const int below = std::min(int(place), part_count - 2);
  return mix(parts[below], parts[below + 1], place - below);
}

double Summary::at(double share) const { return tone_at(parts, share); }

double Summary::colorfulness() const { return ramp(chroma / (mean_of(parts) + 0.01), 0.1, 0.4); }

Summary Summary::within(const Range& part) const {
  const auto moved = [&](const Range& range) {
    return Range{part.at(range.low), part.at(range.high)};
  };
  Summary wider{parts,
                shape,
                moved(ends),
                moved(channel_ends),
                gap * part.span(),
                kept,
                part.at(highlights),
                part.at(top),
                part.at(darkest),
                part.at(brightest),
                chroma * part.span()};
  for (double& tone : wider.parts) tone = part.at(tone);
  for (double& tone : wider.shape) tone = part.low + tone * part.span();
  return wider;
}

Summary summarize(const Histogram& histogram, const Range& in_type, std::optional<double> framing) {
  const auto counts = histogram.gathered.find(StatisticKind::samples);
  Population pixels(histogram.levels, histogram.counts);
  Population samples = counts == histogram.gathered.end()
                           ? Population()
                           : Population(histogram.levels, counts->second);
  const Summary::Parts parts = pixels.parts(0);
  Summary::Parts tones = parts;
  for (double& tone : tones) tone = in_type.at(tone);
  const std::array<Border, 2> borders = borders_of(tones, framing);
  const Border &black = borders[0], &white = borders[1];
  if (black.likelihood + white.likelihood == 0)
    return summary_of(std::move(pixels), std::move(samples), parts);

  // Even a trace of a border would be an end of the tones, so a doubtful one mixes whole summaries.
  const auto without = [&](double blacks, double whites) {
    const Range shares{blacks * black.share,
                       1 - std::max(whites * white.share, blacks * border_margin)};
    Population picture = pixels, channels = samples;
    picture.keep(shares);
    channels.keep(shares);
    return summary_of(picture, std::move(channels), picture.parts(0));
  };
  const auto by = [](double likelihood, const auto& summary_for) {
    if (likelihood == 0 || likelihood == 1) return summary_for(likelihood);
    return mixed(summary_for(0), summary_for(1), likelihood);
  };
  return by(black.likelihood, [&](double blacks) {
    return by(white.likelihood, [&](double whites) { return without(blacks, whites); });
  });
}

}  // namespace tonewright::core::automatic
