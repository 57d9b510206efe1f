#include "histogram/passes.hpp"

#include "histogram/refinement.hpp"
#include "histogram/smooth.hpp"

namespace tonewright::core {
namespace {

// Calls visit(one, other) for each of the tables.
template <class First, class Second, class Visit>
void for_each_table(First& first, Second& second, Visit visit) {
  visit(first.counts, second.counts);
  visit(first.chosen, second.chosen);
  visit(first.sums, second.sums);
  visit(first.differences, second.differences);
}

Answer by_tile(const Tallies& all, int64_t tiles) {
  Answer found;
  for_each_table(found.blank, all,
                 [&](auto& row, auto& table) { row.resize(table.size() / tiles); });
  for (int64_t tile = 0; tile < tiles; ++tile) {
    bool is_met = false;
    for_each_table(found.blank, all, [&](auto& row, auto& table) {
      is_met = is_met || !std::equal(row.begin(), row.end(), table.begin() + tile * row.size());
    });
    if (!is_met) continue;
    for_each_table(found.tiles[tile] = found.blank, all, [&](auto& row, auto& table) {
      std::copy_n(table.begin() + tile * row.size(), row.size(), row.begin());
    });
  }
  return found;
}

class AnsweredPixels final : public Pixels {
 public:
  // Stops measuring.
  struct Unanswered : std::exception {
    explicit Unanswered(Question asked) : question(std::move(asked)) {}
    Question question;
  };

  explicit AnsweredPixels(const List<const Answer*>& answers) : answers_(answers) {}

  void select(const Selection& selection) override { selection_ = selection; }

  Opacity opacity() override { return ask({Question::Kind::opacity}).opacity; }
  Range extent() override { return ask({Question::Kind::extent}).sparse.extent; }
  SparseHistogram list_ends() override { return ask({Question::Kind::list_ends}).sparse; }
  SparseHistogram list_tones() override { return ask({Question::Kind::list_tones}).sparse; }
  SparseHistogram bin_floats() override { return ask({Question::Kind::bin_floats}).sparse; }
  SparseHistogram bin_tones(const Levels& levels) override {
    return ask({Question::Kind::bin_tones, levels}).sparse;
  }
  Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) override {
    const Answer& found = ask({Question::Kind::count, levels, grid, statistic});
    require(found.blank.counts.size() == size_t(levels.count()), "expected a count for each level");
    Tallies all;
    for (int64_t tile = 0; tile < grid.count(); ++tile) {
      const auto met = found.tiles.find(tile);
      for_each_table(
          all, met == found.tiles.end() ? found.blank : met->second,
          [](auto& table, auto& row) { table.insert(table.end(), row.begin(), row.end()); });
    }
    return all;
  }
  LatticeCounts count_on_lattice(const Lattice& lattice, const Range& range, bool) override {
    if (lattice.octaves == 0) return answers_.at(asked_ - 1)->lattice;
    Question question{Question::Kind::count_on_lattice, {range.low, range.high, 2}};
    question.lattice = lattice;
    return ask(question).lattice;
  }

 private:
  const Answer& ask(Question question) {
    question.selection = selection_;
    if (asked_ == answers_.size()) throw Unanswered(question);
    return *answers_[asked_++];
  }

  const List<const Answer*>& answers_;
  size_t asked_ = 0;
  Selection selection_;
};

// Gives the answers that lead to the most questions: the widest extent, and bins that stay crowded.
class HardestPixels final : public Pixels {
 public:
  explicit HardestPixels(const InputRange& input_range)
      : widest_(nominal_range(input_range.type, input_range.bits)) {
    if (is_floating(input_range.type) && !input_range.bits)
      widest_.high = std::numeric_limits<float>::max();
  }

  void select(const Selection&) override {}

  Opacity opacity() override { return asked({}, Opacity{}); }
  Range extent() override { return asked({}, widest_); }
  SparseHistogram list_ends() override { return list_tones(); }
  SparseHistogram bin_floats() override { return list_tones(); }
  LatticeCounts count_on_lattice(const Lattice&, const Range&, bool) override { return {}; }
  ToneCounts count_tones() override { return asked({}, ToneCounts{widest_, {}}); }
  SparseHistogram list_tones() override { return asked({}, SparseHistogram{{}, widest_}); }
  SparseHistogram bin_tones(const Levels& levels) override {
    return asked({}, SparseHistogram{{{0, 1, levels.range()}}});
  }
  Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) override {
    return asked(statistic, Tallies{List<double>(levels.count() * grid.count()), {}, {}, {}});
  }

  List<Statistic> passes;

 private:
  template <class Answer>
  Answer asked(const Statistic& statistic, Answer answer) {
    passes.push_back(statistic);
    return answer;
  }

  Range widest_;
};

}  // namespace

Answer answer(const Question& question, const Image& chunk, int64_t group) {
  ImagePixels pixels(chunk, group);
  pixels.select(question.selection);
  const auto with_lattice = [&](SparseHistogram coarse, const Range& range) {
    Answer found{std::move(coarse)};
    const std::optional<Lattice> first = first_lattice(PlaneInfo::of(chunk, group, {}), range);
    if (first && !found.sparse.bins.empty())
      found.lattice = pixels.count_on_lattice(*first, range, false);
    return found;
  };
  switch (question.kind) {
    case Question::Kind::opacity:
      return {{}, {}, {}, pixels.opacity()};
    case Question::Kind::extent:
      return {{{}, pixels.extent()}};
    case Question::Kind::list_ends:
      return {pixels.list_ends()};
    case Question::Kind::list_tones:
      return {pixels.list_tones()};
    case Question::Kind::bin_floats:
      return with_lattice(pixels.bin_floats(), {0, 1});
    case Question::Kind::bin_tones:
      if (!question.levels.are_even()) return {pixels.bin_tones(question.levels)};
      return with_lattice(pixels.bin_tones(question.levels), question.levels.range());
    case Question::Kind::count_on_lattice:
      return {{},
              {},
              {},
              {},
              pixels.count_on_lattice(question.lattice, question.levels.range(), false)};
    default:
      return by_tile(pixels.count(question.levels, question.grid, question.statistic),
                     question.grid.count());
  }
}

Answer merged(const List<const Answer*>& parts) {
  Answer all{{}, parts.at(0)->blank};
  List<Bin> bins;
  for (const Answer* const part : parts) {
    all.opacity.include(part->opacity);
    all.lattice.include(part->lattice);
    all.sparse.extent.include(part->sparse.extent);
    const auto middle = bins.insert(bins.end(), part->sparse.bins.begin(), part->sparse.bins.end());
    std::inplace_merge(bins.begin(), middle, bins.end(),
                       [](const Bin& a, const Bin& b) { return a.key < b.key; });
    for (const auto& [tile, tallies] : part->tiles) {
      Tallies& sums = all.tiles.try_emplace(tile, all.blank).first->second;
      for_each_table(sums, tallies, [](auto& sum, auto& row) {
        require(sum.size() == row.size(), "expected answers to one question");
        std::transform(sum.begin(), sum.end(), row.begin(), sum.begin(), std::plus{});
      });
    }
  }
  List<Bin>& distinct = all.sparse.bins;
  for (const Bin& bin : bins) {
    if (distinct.empty() || distinct.back().key != bin.key) {
      distinct.push_back(bin);
    } else {
      distinct.back().count += bin.count;
      distinct.back().extent.include(bin.extent);
    }
  }
  return all;
}

std::variant<Question, Histogram> measure_from(const List<const Answer*>& answers,
                                               const PlaneInfo& plane_info,
                                               const HistogramSpec& spec) {
  AnsweredPixels pixels(answers);
  try {
    return measure(pixels, plane_info, spec);
  } catch (const AnsweredPixels::Unanswered& stop) {
    return stop.question;
  }
}

List<Statistic> most_passes(const PlaneInfo& plane_info, const HistogramSpec& spec) {
  HardestPixels pixels(plane_info.input_range);
  measure(pixels, plane_info, spec);
  const InputRange& input_range = plane_info.input_range;
  // Each time that floats are binned, a graded lattice may take a pass of its own.
  const int graded = first_lattice(plane_info, {0, 1}) ? 1 : 0;
  const int times = plane_info.step > 1 ? 2 : 1;
  if (!pixels.passes.empty())
    pixels.passes.insert(pixels.passes.begin(), size_t(graded) * times, Statistic{});
  // Outliers take one more to find among the samples of luma, and then the rest is counted again.
  const bool is_fixed = spec.basis == Basis::fixed;
  if ((!is_fixed || is_floating(input_range.type)) && !input_range.in_range && !input_range.bits &&
      input_range.type != PixelType::uint8) {
    const int again =
        is_fixed || is_short_integer(input_range.type) ? 0 : 1 + graded + max_refinements;
    pixels.passes.insert(pixels.passes.begin(), size_t(int{plane_info.is_luma} + again) * times,
                         Statistic{});
  }
  return pixels.passes;
}

}  // namespace tonewright::core
