// Runs the kernels on every target this CPU has, and fails if any differs from the portable one.
// Prints a digest of each result, so that builds for different machines can be compared too.
#include <cinttypes>
#include <cstdio>
#include <map>
#include <random>
#include <string>

#include "api/stream.hpp"
#include "apply/lookup.hpp"
#include "compat/opencv.hpp"
#include "compat/skimage_clahe.hpp"
#include "methods/methods.hpp"

using namespace tonewright::core;
using tonewright::Clahe, tonewright::Document, tonewright::Equalize, tonewright::Gamma,
    tonewright::GatedEqualize, tonewright::Hillock, tonewright::Negative, tonewright::Octm,
    tonewright::Photo, tonewright::Stretch;

namespace {

CurveBuilder builder_of(const tonewright::Method& method) {
  return methods::declaration_of(method).builder(method, {});
}

Operation operation_of(const tonewright::Method& method, const Output& output) {
  return methods::declaration_of(method).operation(method, {{}, output});
}

using Digests = std::map<std::string, uint64_t>;

template <class T, class Memory>
void digest(Digests& digests, const std::string& name, const std::vector<T, Memory>& values) {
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
  Image image;
  image.pixels = in.view;
  image.bands = std::min<int64_t>(channels, 3);
  const Output output{{0, in.top()}, true};
  const Grid grid{2, {1, 2, 3}};

  for (const StatisticKind kind : {StatisticKind::variance_gate, StatisticKind::variance,
                                   StatisticKind::difference_gate, StatisticKind::edges}) {
    const Histogram tones = histograms(image, grid, {Basis::density, {{kind, 5, 0.04}}})[0];
    digest(digests, "count", tones.counts);
    for (const auto& [each, table] : tones.gathered) digest(digests, "count", table);
  }

  const auto tilted = [](const Histogram& tones, const Range& range) {
    Curve curve = builder_of(Clahe{3}).design(tones, range);
    curve.chroma = {0.05, 1.1};
    return curve;
  };
  const std::map<std::string, CurveBuilder> builders{
      {"clahe", {{Basis::density}, tilted}},
      // Other powers differ in the last bit between C libraries.
      {"gamma", builder_of(Gamma{1, 1.3})},
      {"negative", builder_of(Negative{})},
      {"min-max", builder_of(Stretch{{0, 100}, HUGE_VAL})},
      {"equalize", builder_of(Equalize{})},
      {"gated", builder_of(GatedEqualize{})},
      {"octm", builder_of(Octm{0.5, 2, 0, 0.05})},
      {"stretch", builder_of(Stretch{{1, 99}, 9})}};
  for (const auto& [name, builder] : builders) {
    for (const Grid& tiles : {grid, Grid{}}) {
      if (tiles.is_tiled() && builder.spec.basis == Basis::fixed) continue;
      for (const double amount : {1.0, 0.3}) {
        run(enhancing(tiles, {&builder}, {output.range, false, amount}), {image, out.view});
        digest(digests, name, out.samples);
      }
    }
  }

  const Levels levels(0, in.top(), 256);
  for (const Windows& windows : {Windows{{7, 7}, RankRule{}, levels, output.range},
                                 Windows{{17, 17}, RankRule{}, levels, output.range},
                                 Windows{{9, 5}, ClipRule{3}, levels, output.range}}) {
    run(applying({windows}), {image, out.view});
    digest(digests, "window", out.samples);
  }
  run(operation_of(Hillock{1.5}, output), {image, out.view});
  digest(digests, "hillock", out.samples);
  run(operation_of(Hillock{1.5, 30}, output), {image, out.view});
  digest(digests, "refined hillock", out.samples);
  run(operation_of(Document{}, output), {image, out.view});
  digest(digests, "document", out.samples);
  // As it is, and as if it were dark.
  for (const double white : {in.top(), 8 * in.top()}) {
    image.in_range = Range{0, white};
    run(operation_of(Photo{}, output), {image, out.view});
    digest(digests, "photo", out.samples);
  }
  if constexpr (std::is_integral_v<T>) {
    if (channels == 1) run_peers(digests, in, out);
  }
}

// A stream of frames that flicker.
template <class T>
void run_frames(Digests& digests, const char* format, const tonewright::Method& method,
                std::optional<tonewright::Color> color = {}) {
  using tonewright::api::PlanImpl, tonewright::api::Signature, tonewright::api::Stream;
  constexpr int rows = 36, columns = 268;
  const Picture<T> in(sizeof(T) == 1 ? PixelType::uint8 : PixelType::uint16, rows, columns, 1);
  std::vector<T> frame = in.samples;
  const tonewright::Array array(frame.data(), {rows, columns});
  const tonewright::ConstArray image = array;
  tonewright::Options options;
  options.pixel_format = format;
  options.color = color;
  const PlanImpl plan({Signature::of(methods::declaration_of(method)), method, options}, array);
  Stream stream(plan, {});
  for (const double gain : {1.0, 0.93, 0.97, 0.97, 0.9}) {
    std::transform(in.samples.begin(), in.samples.end(), frame.begin(),
                   [&](T sample) { return T(gain * sample); });
    stream.run({image}, array);
    digest(digests, "frames", frame);
  }
}

Digests run_all() {
  Digests digests;
  for (const tonewright::Method& method :
       {tonewright::Method(Clahe{}), tonewright::Method(Negative{})}) {
    for (const char* const format : {"nv12", "yuv420p", "uyvy"})
      run_frames<uint8_t>(digests, format, method);
    for (const char* const format : {"p010", "yuv444p16"})
      run_frames<uint16_t>(digests, format, method);
    run_frames<uint8_t>(digests, "nv21", method, tonewright::Color::channels);
  }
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
