#include <cfloat>
#include <cstring>

#include "compat/opencv.hpp"
#include "compat/planes.hpp"

namespace tonewright::core::compat {
namespace {

void scale_samples(const View& in, const Scaling& how, const View& out) {
  const bool is_copy =
      in.type == out.type && how.factor == 1 && how.offset == 0 && !how.takes_magnitude;
  const int workers = workers_for(in.pixel_count() * (size_of(in.type) + size_of(out.type)) / 6);
  const SampleKernels& kernels = sample_kernels();
  for_each_plane_run(in, &out, 1, workers, [&](const PlaneRun& run) {
    if (is_copy) {
      std::memmove(run.out, run.in, size_t(run.length) * size_of(in.type));
    } else {
      kernels.scale(run.in, in.type, how, run.out, out.type, run.length);
    }
  });
}

bool is_scaled_in_double(PixelType from, PixelType to) {
  return to == PixelType::float64 || (from == PixelType::float64 && size_of(to) == 4) ||
         (from == PixelType::int32 && to == PixelType::int32);
}

}  // namespace

bool is_classic_type(PixelType type) {
  return type <= PixelType::int16 || type == PixelType::int32 || type >= PixelType::float32;
}

void opencv_scale_magnitude(const View& in, double factor, double offset, const View& out) {
  scale_samples(in, {factor, offset, true, false}, out);
}

void opencv_normalize(const View& in, double low, double high, const View& out) {
  const SampleBounds bounds = bounds_of_planes(in, false)[0];
  const double span = bounds.high - bounds.low;
  Scaling how{(high - low) * (span > DBL_EPSILON ? 1 / span : 0), 0, false,
              is_scaled_in_double(in.type, out.type)};
  if (out.type == PixelType::float32) {
    how.factor = float(how.factor);
    how.offset = float(low) - float(bounds.low * how.factor);
  } else {
    how.offset = low - bounds.low * how.factor;
  }
  // Then OpenCV only converts.
  if (std::abs(how.factor - 1) < DBL_EPSILON && std::abs(how.offset) < DBL_EPSILON)
    how = {1, 0, false, !fits_float(in.type)};
  scale_samples(in, how, out);
}

}  // namespace tonewright::core::compat
