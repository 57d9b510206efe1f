#include "measure/extent.hpp"

#include "image/reader.hpp"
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
Extent extent_in_lane(const Source& source) {
  const int workers = workers_for(source.core.pixel_count() * source.plane_count());
  PerWorker<Finder<Real>> finders(workers);
  parallel_patches(source.core, workers, [&](const Patch& patch, int worker) {
    Finder<Real>& finder = finders.get(worker, source);
    for_each_run(patch, run_length<Real>, [&](int64_t y, int64_t x, int length) {
      const Run<Real> run = finder.reader.read_planes(patch.z, y, x, length);
      for (int p = 0; p < source.plane_count(); ++p) finder.add(run.planes[p], run.valid, length);
    });
  });
  Extent found;
  finders.for_each([&](const Finder<Real>& finder) {
    // Adding zero drops the sign of -0, which would depend on the order of the pixels.
    found.low = std::min(found.low, finder.low + 0.0);
    found.high = std::max(found.high, finder.high + 0.0);
  });
  return found;
}

}  // namespace

Extent extent(const Source& source) {
  return fits_float(source.pixels.type) ? extent_in_lane<float>(source)
                                        : extent_in_lane<double>(source);
}

}  // namespace tonewright
