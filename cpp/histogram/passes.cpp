#include "histogram/passes.hpp"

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

  explicit AnsweredPixels(const std::vector<const Answer*>& answers) : answers_(answers) {}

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

 private:
  const Answer& ask(Question question) {
    question.selection = selection_;
    if (asked_ == answers_.size()) throw Unanswered(question);
    return *answers_[asked_++];
  }

  const std::vector<const Answer*>& answers_;
  size_t asked_ = 0;
  Selection selection_;
};

}  // namespace

Answer answer(const Question& question, const Image& chunk, int64_t group) {
  ImagePixels pixels(chunk, group);
  pixels.select(question.selection);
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
      return {pixels.bin_floats()};
    case Question::Kind::bin_tones:
      return {pixels.bin_tones(question.levels)};
    default:
      return by_tile(pixels.count(question.levels, question.grid, question.statistic),
                     question.grid.count());
  }
}

Answer merged(const std::vector<const Answer*>& parts) {
  Answer all{{}, parts.at(0)->blank};
  std::vector<Bin> bins;
  for (const Answer* const part : parts) {
    all.opacity.include(part->opacity);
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
  std::vector<Bin>& distinct = all.sparse.bins;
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

std::variant<Question, Histogram> measure_from(const std::vector<const Answer*>& answers,
                                               const PlaneInfo& plane_info,
                                               const HistogramSpec& spec) {
  AnsweredPixels pixels(answers);
  try {
    return measure(pixels, plane_info, spec);
  } catch (const AnsweredPixels::Unanswered& stop) {
    return stop.question;
  }
}

}  // namespace tonewright::core
