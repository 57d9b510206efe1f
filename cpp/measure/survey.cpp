#include "measure/survey.hpp"

#include "image/reader.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright {
namespace {

template <class Real>
struct Surveyor {
  struct Bin {
    int64_t count = 0;
    Real low = std::numeric_limits<Real>::infinity();
    Real high = -std::numeric_limits<Real>::infinity();
  };

  Surveyor(const Source& source, const Levels& levels)
      : reader(source, Infinities::invalid), bins(levels.count()) {}

  void add(const Run<Real>& run, int length, const Levels& levels) {
    int32_t found[run_length<Real>];
    levels.bin(run.tones, found, length);
    for (int i = 0; i < length; ++i) {
      if (run.valid && !run.valid[i]) continue;
      Bin& bin = bins[found[i]];
      const Real tone = run.tones[i], low = bin.low, high = bin.high;
      ++bin.count;
      bin.low = tone < low ? tone : low;
      bin.high = tone > high ? tone : high;
    }
  }

  Reader<Real> reader;
  std::vector<Bin> bins;
};

template <class Real>
std::vector<SurveyBin> survey_in_lane(const Source& source, const Levels& levels) {
  const int workers = workers_for(source.core.pixel_count() * 2);
  PerWorker<Surveyor<Real>> surveyors(workers);
  parallel_patches(source.core, workers, [&](const Patch& patch, int worker) {
    Surveyor<Real>& surveyor = surveyors.get(worker, source, levels);
    for_each_run(patch, run_length<Real>, [&](int64_t y, int64_t x, int length) {
      surveyor.add(surveyor.reader.read(patch.z, y, x, length), length, levels);
    });
  });
  std::vector<SurveyBin> merged(levels.count());
  const auto inside = [&](double tone) { return std::clamp(tone, levels.low(), levels.high()); };
  surveyors.for_each([&](const Surveyor<Real>& surveyor) {
    for (size_t level = 0; level < merged.size(); ++level) {
      const auto& bin = surveyor.bins[level];
      if (bin.count == 0) continue;
      merged[level].count += bin.count;
      merged[level].tones.include(inside(bin.low), inside(bin.high));
    }
  });
  return merged;
}

}  // namespace

std::vector<SurveyBin> survey(const Source& source, const Levels& levels) {
  return levels.suit_float(source.pixels.type) ? survey_in_lane<float>(source, levels)
                                               : survey_in_lane<double>(source, levels);
}

}  // namespace tonewright
