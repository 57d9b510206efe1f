#include "histogram/sparse_histogram.hpp"

#include "core/image/reader.hpp"
#include "histogram/count.hpp"
#include "histogram/extent.hpp"
#include "runtime/platform.hpp"

namespace tonewright::core {
namespace {

// Sorting a tone costs about as much as clearing and reading this many counts.
constexpr int levels_per_sorted_tone = 16;

// Calls visit(tone) for each pixel that is read: with NaN for one that statistics leave out.
template <class Real, class Visit>
void for_each_tone(const Source& source, Visit visit) {
  const auto reader = std::make_unique<Reader<Real>>(source, Infinities::invalid);
  const Box& core = source.core;
  for (int64_t z = core.begin[0]; z < core.end[0]; ++z) {
    const Patch slice{z, core.begin[1], core.end[1], core.begin[2], core.end[2]};
    for_each_run(source, source.joined(slice), run_length<Real>,
                 [&](int64_t y, int64_t x, int length) {
                   const Run<Real> run = reader->read(z, y, x, length);
                   for (int i = 0; i < length; ++i) {
                     visit(run.valid == nullptr || run.valid[i] != 0 ? run.tones[i] : not_a_number);
                   }
                 });
  }
}

void list_by_sorting(const std::vector<Source>& planes, std::vector<Bin>& bins) {
  std::vector<double> tones;
  tones.reserve(planes.size() * planes[0].pixels_read());
  const auto keep = [&](double tone) {
    if (!std::isnan(tone)) tones.push_back(tone);
  };
  for (const Source& plane : planes) {
    fits_float(plane.pixels.type) ? for_each_tone<float>(plane, keep)
                                  : for_each_tone<double>(plane, keep);
  }
  std::sort(tones.begin(), tones.end());
  bins.reserve(tones.size());
  for (double tone : tones) {
    tone += 0.0;  // Not -0, which may sort either side of 0.
    if (bins.empty() || bins.back().key != tone) bins.push_back({tone, 0, {tone, tone}});
    ++bins.back().count;
  }
}

void list_by_counting(const std::vector<Source>& planes, const Range& extent,
                      std::vector<Bin>& bins) {
  const Levels levels = Levels::integers({extent.low, std::max(extent.high, extent.low + 1)});
  const std::vector<double> counts = count(planes, levels).counts;
  bins.reserve(std::count_if(counts.begin(), counts.end(), [](double n) { return n > 0; }));
  for (int level = 0; level < levels.count(); ++level) {
    const double tone = extent.low + level;
    if (counts[level] > 0) bins.push_back({tone, counts[level], {tone, tone}});
  }
}

}  // namespace

SparseHistogram list_ends(const std::vector<Source>& planes) {
  const Extents found = extents(planes);
  if (found.tones.is_empty()) return {};
  return {{{0, 1, found.tones}}, found.samples};
}

SparseHistogram list_tones(const std::vector<Source>& planes, const Range& extent) {
  SparseHistogram sparse{{}, extent};
  if (sparse.extent.is_empty()) return sparse;
  const auto tones = static_cast<double>(planes.size() * planes[0].pixels_read());
  if (is_short_integer(planes[0].pixels.type) &&
      tones * levels_per_sorted_tone > sparse.extent.span()) {
    list_by_counting(planes, sparse.extent, sparse.bins);
  } else {
    list_by_sorting(planes, sparse.bins);
  }
  return sparse;
}

void read_tones(const Source& source, double* tones) {
  for_each_tone<double>(source, [&](double tone) { *tones++ = tone; });
}

}  // namespace tonewright::core
