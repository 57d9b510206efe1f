#include "apply/canvas.hpp"

#include <cstring>

#include "apply/map.hpp"

namespace tonewright {
namespace {

template <class Visit>
void for_each_run_in(const Box& box, int longest, Visit&& visit) {
  parallel_patches(box, workers_for(box.pixel_count()), [&](const Patch& patch, int) {
    for_each_run(patch, longest,
                 [&](int64_t y, int64_t x, int length) { visit(patch.z, y, x, length); });
  });
}

// Between views of one type, to the last bit.
void copy_channel(const View& in, const View& out, int64_t channel, const Box& box) {
  const int size = size_of(in.type);
  const bool alike = in.swapped == out.swapped;
  if (alike && in.data == out.data && in.strides == out.strides) return;
  const bool is_packed = alike && in.strides[2] == size && out.strides[2] == size;
  for_each_run_in(box, max_patch_width, [&](int64_t z, int64_t y, int64_t x, int length) {
    const Samples from = in.samples(z, y, x, channel), to = out.samples(z, y, x, channel);
    if (is_packed) return void(std::memmove(to.data, from.data, size_t(length) * size));
    copy_samples(from, to, nullptr, length);
  });
}

// Copying every channel is faster than picking some out. False if the strides do not allow it.
bool copied_whole_pixels(const View& in, const View& out, Box box) {
  const std::optional<View> from = as_one_channel(in), to = as_one_channel(out);
  if (!from || !to) return false;
  box.begin[2] *= in.channels;
  box.end[2] *= in.channels;
  copy_channel(*from, *to, 0, box);
  return true;
}

// Floats as they are, except that infinities saturate.
void clamp_channel(const View& in, const View& out, int64_t channel, const Box& box,
                   const Range& range) {
  const LaneKernels<double>& kernels = kernels_for<double>();
  for_each_run_in(box, run_length<double>, [&](int64_t z, int64_t y, int64_t x, int length) {
    double samples[run_length<double>];
    kernels.load(in.samples(z, y, x, channel), samples, length);
    kernels.store(samples, nullptr, out.samples(z, y, x, channel), length,
                  {range.low, range.high, false, 0, 0});
  });
}

}  // namespace

Canvas::Canvas(const Image& image, const View& out) : image_(image), out_(out) {
  image.check();
  require(out.shape == image.pixels.shape && out.channels == image.pixels.channels,
          "the output must be shaped like the input");
  if (!image.nodata) return;
  nodata_ = as_stored(*image.nodata, out.type);
  if (!nodata_ && image.stored_nodata()) {
    refuse(
        "nodata=%g cannot be kept in %s; choose another out_dtype, or pass a masked array instead",
        *image.nodata, name_of(out.type));
  }
}

void Canvas::begin() const {
  if (!image_.has_alpha()) return;
  const View& in = image_.pixels;
  if (in.type == out_.type) {
    if (!copied_whole_pixels(in, out_, image_.core()))
      copy_channel(in, out_, image_.bands, image_.core());
    return;
  }
  const Range input = nominal_range(in.type, image_.bits), output = nominal_range(out_.type);
  const Curve line{{input.low, input.high, 2}, {}, output};
  line.values[0] = output.low;
  line.values[1] = output.high;
  Source alpha = Source::of(in);
  alpha.channel = image_.bands;
  alpha.core = image_.core();
  map({alpha}, line, {out_, output.low, output.high, input.low, input.high, {}, 0});
}

void Canvas::paint(int64_t group, const Curve& curve) const {
  Destination to = destination(curve.levels.range(), curve.output);
  if (curve.is_identity && copied(group, curve.output)) return;
  const std::optional<View> wide = as_one_channel(out_);
  const bool positions_matter = curve.grid.count() > 1 || !wide;
  const std::vector<Source> planes =
      positions_matter ? image_.planes(group) : image_.samples(group);
  if (planes[0].pixels.channels != out_.channels) to.pixels = wide.value_or(out_);
  map(planes, curve, to);
}

Destination Canvas::destination(const Range& input, const Range& output) const {
  require(input.low < input.high && output.is_proper(), "ranges must be finite and increase");
  // A valid pixel that would become nodata takes the next value toward the inside of the range.
  const double substitute = nodata_ ? storable_range(out_.type).clamped(
                                          next_stored(*nodata_, out_.type, *nodata_ < output.high))
                                    : 0;
  return {out_, output.low, output.high, input.low, input.high, nodata_, substitute};
}

// Leaves the group's pixels as they are, if that needs no curve.
bool Canvas::copied(int64_t group, const Range& output) const {
  const View& in = image_.pixels;
  const bool is_marked = image_.mask || image_.hidden || image_.stored_nodata();
  if (in.type != out_.type || (is_floating(in.type) && is_marked)) return false;
  const bool is_everything = image_.group_count() == 1;
  if (!is_floating(in.type) && is_everything && copied_whole_pixels(in, out_, image_.core()))
    return true;
  for (int64_t channel = group; channel < (is_everything ? image_.bands : group + 1); ++channel) {
    if (is_floating(in.type)) {
      clamp_channel(in, out_, channel, image_.core(), output);
    } else {
      copy_channel(in, out_, channel, image_.core());
    }
  }
  return true;
}

}  // namespace tonewright
