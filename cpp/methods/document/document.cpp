// Divides a page by its paper, and then takes that to white and its ink to black.
#include <numeric>

#include "methods/automatic/summary.hpp"
#include "methods/automatic/tuning.hpp"
#include "methods/document/paper.hpp"
#include "methods/local/restoring.hpp"
#include "methods/methods.hpp"

namespace tonewright::core::local {
namespace {

// Tones relative to the paper are counted in steps of this, up to a little beyond 1.
constexpr double ink_step = 1.0 / 512;
constexpr int ink_level_count = 640;
// The specks of a blank page must not become black, so ink is taken to be at least this deep.
constexpr double speck_depth = 0.2;
// Grain is as bright as it is dark. There is writing as this share of the page is so many times as
// far below the paper as the same share is above it, and as it is that deep.
constexpr double written_share = 0.02;
constexpr Range lopsided{1.15, 1.45}, legible{0.02, 0.04};
// No ink counts as deeper than so many times that share's depth. What is deeper is a blot.
constexpr double deepest_ink = 2;
// See InkLevels. Aged black ink is less than the first.
constexpr float tinted_ink = 0.15F, colored_ink = 0.35F;

class PaperReader {
 public:
  explicit PaperReader(const Paper& paper)
      : colors_{Enlarger(paper.colors[0]), Enlarger(paper.colors[1]), Enlarger(paper.colors[2])},
        pictures_(paper.pictures) {}

  // Divides the run by the paper. Returns how much each pixel belongs to a picture.
  const float* flatten(Colors& run, int64_t y, int64_t x, int length) {
    const float* paper[3];
    for (int c = 0; c < 3; ++c) paper[c] = colors_[c].read(y, x, length);
    local_kernels().divide(run, paper, length);
    return pictures_.read(y, x, length);
  }

 private:
  std::array<Enlarger, 3> colors_;
  Enlarger pictures_;
};

// The histogram of the flattened page, outside its pictures.
List<double> ink_counts(const Sheet& sheet, const Paper& paper) {
  List<double> counts(ink_level_count);
  PaperReader reader(paper);
  sheet.sample([&](Colors& run, const uint8_t* valid, int64_t y, int64_t x, int length) {
    const float* const pictures = reader.flatten(run, y, x, length);
    float lumas[local_run];
    local_kernels().luma(run, lumas, length);
    for (int i = 0; i < length; ++i) {
      if ((valid && !valid[i]) || pictures[i] > 0) continue;
      ++counts[std::clamp(int(lumas[i] / ink_step), 0, ink_level_count - 1)];
    }
  });
  return counts;
}

InkLevels ink_levels(const List<double>& counts) {
  List<double> running(counts.size());
  std::partial_sum(counts.begin(), counts.end(), running.begin());
  const auto tone_at = [&](double share) {
    const auto found = std::lower_bound(running.begin(), running.end(), share * running.back());
    return double(found - running.begin()) * ink_step;
  };
  // Ink lies below the paper, so the upper side shows the grain: these are a deviation apart.
  const double paper = std::clamp(tone_at(0.6), 0.8, 1.0);
  const double grain = std::clamp(tone_at(0.9) - paper, 0.0, 0.08) + 2.5 * ink_step;
  const double middle = tone_at(0.5), written = middle - tone_at(written_share);
  const double has_writing =
      automatic::ramp(written / (tone_at(1 - written_share) - middle + ink_step), lopsided) *
      automatic::ramp(written, legible);
  const automatic::Tuning& tuned = automatic::tuning();
  const double reach = tuned.grain_reach * grain;
  const double edge =
      paper - automatic::mix(reach, std::min(reach, tuned.ink_reach * written), has_writing);
  // The depth of the ink, with each pixel counting by its own depth, so that grain has little say.
  const double deepest = automatic::mix(1, deepest_ink * written, has_writing);
  double depths = 0, squares = 0;
  for (int level = 0; level * ink_step < edge; ++level) {
    const double depth = std::min(edge - level * ink_step, deepest);
    depths += counts[level] * depth;
    squares += counts[level] * depth * depth;
  }
  const double least = automatic::mix(speck_depth, tuned.faintest_ink * grain, has_writing);
  const double depth = std::max(depths > 0 ? squares / depths : 0, least);
  return {float(edge - tuned.black_depth * depth), float(edge - tuned.white_depth * depth),
          tinted_ink, colored_ink};
}

void restore_document(const Sheet& sheet) {
  const Paper paper = paper_of(sheet);
  const InkLevels levels = ink_levels(ink_counts(sheet, paper));
  const auto make_painter = [&] {
    return [&, reader = PaperReader(paper)](Colors& run, int64_t y, int64_t x, int length) mutable {
      local_kernels().ink(run, reader.flatten(run, y, x, length), levels, length);
    };
  };
  sheet.repaint(make_painter, 1);
}

}  // namespace
}  // namespace tonewright::core::local

namespace tonewright::core::methods {

Declaration document() {
  return Declare<Document>("document", Declaration::Kind::spatial)
      .reading_colors()
      .operation([](const Document&, const Context& context) {
        return local::restoring(context.output, local::restore_document);
      });
}

}  // namespace tonewright::core::methods
