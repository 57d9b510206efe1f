#include "measure/extent.hpp"

#include "image/reader.hpp"
#include "kernels/count_kernels.hpp"
#include "runtime/per_worker.hpp"

namespace tonewright {
namespace {

template <class Real>
struct Finder {
  explicit Finder(const Source& source) : reader(source, Infinities::invalid) {}

  void add(const Real* samples, const uint8_t* valid, int length) {
    if (valid) {
      // The kernel passes over NaN.
      for (int i = 0; i < length; ++i) {
        const Real sample = samples[i];
        kept[i] = valid[i] ? sample : std::numeric_limits<Real>::quiet_NaN();
      }
    }
    kernels_for<Real>().extend(valid ? kept : samples, length, low, high);
  }

  Reader<Real> reader;
  Real kept[run_length<Real>];
  Real low = std::numeric_limits<Real>::infinity();
  Real high = -std::numeric_limits<Real>::infinity();
};

template <class Real>
void extend_in_lane(const Source& source, Range& found) {
  const int workers = workers_for(source.core.pixel_count() * source.plane_count());
  PerWorker<Finder<Real>> finders(workers);
  parallel_patches(source.core, workers, [&](const Patch& patch, int worker) {
    Finder<Real>& finder = finders.get(worker, source);
    for_each_run(patch, run_length<Real>, [&](int64_t y, int64_t x, int length) {
      const Run<Real> run = finder.reader.read_planes(patch.z, y, x, length);
      for (int p = 0; p < source.plane_count(); ++p) finder.add(run.planes[p], run.valid, length);
    });
  });
  finders.for_each([&](const Finder<Real>& finder) { found.include({finder.low, finder.high}); });
}

// For 16-bit integers that are all valid and lie side by side.
void extend_by_words(const Source& source, Range& found) {
  const uint16_t flip = source.pixels.type == PixelType::int16 ? 0x8000 : 0;
  const int workers = workers_for(source.core.pixel_count() / 4);
  PerWorker<Range> extents(workers);
  parallel_patches(source.core, workers, [&](const Patch& patch, int worker) {
    uint16_t low = UINT16_MAX, high = 0;
    for_each_run(patch, max_patch_width, [&](int64_t y, int64_t x, int length) {
      count_kernels().extend_words(source.pixels.at(patch.z, y, x, source.channel), length, flip,
                                   low, high);
    });
    extents.get(worker, Range::empty()).include({double(low - flip), double(high - flip)});
  });
  extents.for_each([&](const Range& each) { found.include(each); });
}

}  // namespace

Range extent(const std::vector<Source>& planes) {
  Range found = Range::empty();
  for (const Source& source : planes) {
    const View& pixels = source.pixels;
    if (size_of(pixels.type) == 2 && pixels.strides[2] == 2 && !pixels.swapped &&
        source.all_valid() && !source.is_luma()) {
      extend_by_words(source, found);
    } else {
      (fits_float(pixels.type) ? extend_in_lane<float> : extend_in_lane<double>)(source, found);
    }
  }
  return found;
}

}  // namespace tonewright
