// Runs the kernels on every target this CPU has, and fails if any differs from the portable one.
// Prints a digest of each result, so that builds for different machines can be compared too.
#include <cinttypes>
#include <cstdio>
#include <functional>
#include <map>
#include <random>
#include <string>

#include "apply/lookup.hpp"
#include "apply/map.hpp"
#include "compat/opencv.hpp"
#include "compat/skimage_clahe.hpp"
#include "design/equalize_kernels.hpp"
#include "hillock/hillock.hpp"
#include "measure/count.hpp"
#include "measure/survey.hpp"
#include "window/window.hpp"

using namespace tonewright;

namespace {

using Digests = std::map<std::string, uint64_t>;

template <class T>
void digest(Digests& digests, const std::string& name, const std::vector<T>& values) {
  uint64_t& hash = digests[name];
  const auto* const bytes = reinterpret_cast<const unsigned char*>(values.data());
  for (size_t k = 0; k < values.size() * sizeof(T); ++k)
    hash = (hash + bytes[k] + 1) * 0x100000001b3;
}

template <class T>
struct Picture {
  Picture(PixelType type, int64_t rows, int64_t columns, int64_t channels)
      : samples(rows * columns * channels) {
    std::mt19937 random(static_cast<uint32_t>(columns));
    for (T& sample : samples) {
      const auto noise = static_cast<uint32_t>(random());
      sample = static_cast<T>((noise & 0xffff) * (noise >> 16) / 0x1p32 * top());
    }
    constexpr int64_t size = sizeof(T);
    view = {reinterpret_cast<char*>(samples.data()),         type,     false, {1, rows, columns},
            {0, columns * channels * size, channels * size}, channels, size};
  }
  static double top() { return std::is_integral_v<T> ? double{std::numeric_limits<T>::max()} : 1; }

  std::vector<T> samples;
  View view;
};

template <class T>
void run_peers(Digests& digests, const Picture<T>& in, Picture<T>& out) {
  const int64_t rows = in.view.shape[1], columns = in.view.shape[2];
  compat::opencv_clahe<T>({in.samples.data(), rows, columns, columns}, {3, 3, 2, 0},
                          {out.samples.data(), rows, columns, columns});
  digest(digests, "OpenCV CLAHE", out.samples);
  const std::vector<T> table(in.samples.rbegin(), in.samples.rend());
  lookup(in.view, {reinterpret_cast<const char*>(table.data()), rows * columns, 0}, out.view);
  digest(digests, "lookup", out.samples);
  if constexpr (is_byte<T>) {
    std::vector<uint16_t> levels(in.samples.size());
    compat::skimage_clahe(in.samples.data(), {{rows, columns}, {7, 40}, 0.02, 256}, levels.data());
    digest(digests, "scikit-image CLAHE", levels);
  }
}

template <class T>
void run_kernels(Digests& digests, PixelType type, int64_t columns, int64_t channels) {
  const Picture<T> in(type, 19, columns, channels);
  Picture<T> out = {type, 19, columns, channels};
  Source source;
  source.pixels = in.view;
  source.kind = channels == 1 ? ToneKind::channel : ToneKind::luma_rgb;
  source.whole = source.core.end = in.view.shape;
  const double top = in.top();
  const Levels levels(0, top, 256, 0.5);
  const Destination destination{out.view, 0, top, 0, top, {}, 0};
  const Index3 grid{1, 2, 3};

  std::vector<int64_t> counts;
  for (const StatisticKind kind :
       {StatisticKind::variance_gate, StatisticKind::variance, StatisticKind::difference_gate,
        StatisticKind::edges, StatisticKind::none}) {
    counts.assign(6 * 256, 0);
    std::vector<int64_t> gathered(counts.size()), totals(6);
    count(source, levels, grid_boxes(source, grid), {kind, 5, 0.04, {}, 1},
          {counts.data(), gathered.data(), totals.data()});
    for (const auto* each : {&counts, &gathered, &totals}) digest(digests, "count", *each);
  }
  digest(digests, "survey", survey(source, levels));

  const std::vector<double> heights(counts.begin(), counts.end());
  std::vector<double> values(heights.size());
  equalize_kernels().equalize(heights.data(), 6, 256, 3, 0, top, values.data());
  for (const Index3& tiles : {grid, Index3{1, 1, 1}}) {
    map(source, {levels, tiles, values.data()}, {0.05, 1.1}, destination);
    digest(digests, tiles == grid ? "blend" : "curve", out.samples);
  }
  design_octm(heights.data(), 6, 256, {0.5, 2, 0, 0.05, 0, 0, top}, values.data());
  digest(digests, "octm", values);

  for (const int window : {7, 17}) {
    map_in_windows({source}, levels, window, RankRule{}, destination);
    digest(digests, "window", out.samples);
  }
  map_in_windows({source}, levels, 9, ClipRule{3}, destination);
  digest(digests, "window", out.samples);
  hillock::enhance(source, {1.5, {}}, destination);
  digest(digests, "hillock", out.samples);
  if constexpr (std::is_integral_v<T>) {
    if (channels == 1) run_peers(digests, in, out);
  }
}

Digests run_all() {
  Digests digests;
  for (const int64_t columns : {3, 17, 64, 131, 517}) {
    for (const int64_t channels : {1, 3, 4}) {
      run_kernels<uint8_t>(digests, PixelType::uint8, columns, channels);
      run_kernels<uint16_t>(digests, PixelType::uint16, columns, channels);
      run_kernels<float>(digests, PixelType::float32, columns, channels);
      run_kernels<double>(digests, PixelType::float64, columns, channels);
    }
  }
  return digests;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): it would fail the check, as it should.
  set_target(Target::portable);
  const Digests expected = run_all();
  int failures = 0;
  for (const Target target : all_targets) {
    if (target == Target::portable || !target_available(target)) continue;
    set_target(target);
    for (const auto& [name, hash] : run_all()) {
      if (hash == expected.at(name)) continue;
      std::printf("%s differs on %s\n", name.c_str(), target_name(target));
      ++failures;
    }
    std::fprintf(stderr, "ran %s\n", target_name(target));
  }
  for (const auto& [name, hash] : expected) std::printf("%016" PRIx64 " %s\n", hash, name.c_str());
  return failures != 0;
}
