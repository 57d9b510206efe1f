#include "api/views.hpp"

#include <algorithm>
#include <cmath>

#include "core/errors.hpp"
#include "core/image/samples.hpp"

namespace tonewright::api {
namespace {

static_assert(int(PixelType::int64) == int(core::PixelType::int64) &&
              int(PixelType::float64) == int(core::PixelType::float64));

// More than any machine can address, and little enough for no offset to overflow.
constexpr double max_bytes = 0x1p56;

struct Axis {
  const char* stride_name;
  int64_t length, stride;

  double step() const { return std::abs(static_cast<double>(stride)); }
};

std::array<Axis, 3> axes_of(const core::View& view) {
  return {{{"channel_stride", view.channels, view.channel_stride},
           {"column_stride", view.shape[2], view.strides[2]},
           {"row_stride", view.shape[1], view.strides[1]}}};
}

// Each axis must step over all that the finer ones span. A stride in pixels seldom does.
void check_strides(const core::View& view, const char* name, bool may_repeat) {
  std::array<Axis, 3> axes = axes_of(view);
  const auto is_finer = [](const Axis& a, const Axis& b) { return a.step() < b.step(); };
  std::stable_sort(axes.begin(), axes.end(), is_finer);
  double spanned = core::size_of(view.type);
  for (const Axis& axis : axes) {
    if (axis.length == 1 || (axis.stride == 0 && may_repeat)) continue;
    if (axis.step() < spanned) {
      core::refuse("%s.%s must be at least %.0f bytes, not %.0f, or pixels would overlap", name,
                   axis.stride_name, spanned, axis.step());
    }
    spanned += axis.step() * static_cast<double>(axis.length - 1);
    if (spanned > max_bytes) core::refuse("%s.%s is too large", name, axis.stride_name);
  }
}

core::View view_of(const ConstView& given, const char* name, bool may_repeat) {
  if (given.rows < 0 || given.columns < 0)
    core::refuse("%s.rows and %s.columns must not be negative", name, name);
  if (given.channels < 1) core::refuse("%s.channels must be at least 1", name);
  // The stride of an axis with one place is never used, so it may be anything.
  const auto stride = [](int64_t length, int64_t bytes, int64_t unused) {
    return length > 1 ? bytes : unused;
  };
  const int64_t size = size_of(given.type);
  const int64_t channel_stride = stride(given.channels, given.channel_stride, size);
  const core::View view{static_cast<char*>(const_cast<void*>(given.data)),
                        checked(given.type, name),
                        false,
                        {1, given.rows, given.columns},
                        {0, stride(given.rows, given.row_stride, 0),
                         stride(given.columns, given.column_stride, size)},
                        given.channels,
                        channel_stride};
  if (given.rows == 0 || given.columns == 0) return view;
  if (given.data == nullptr) core::refuse("%s.data is null", name);
  check_strides(view, name, may_repeat);
  return view;
}

struct Bytes {
  uintptr_t begin, end;
};

Bytes bytes_of(const core::View& view) {
  const auto first = reinterpret_cast<uintptr_t>(view.data);
  Bytes bytes{first, first + core::size_of(view.type)};
  for (const Axis& axis : axes_of(view))
    (axis.stride < 0 ? bytes.begin : bytes.end) += axis.stride * (axis.length - 1);
  return bytes;
}

}  // namespace

core::PixelType checked(PixelType type, const char* name) {
  if (size_of(type) == 0) core::refuse("%s has no such PixelType as %d", name, int(type));
  return static_cast<core::PixelType>(type);
}

core::View readable(const ConstView& view, const char* name) { return view_of(view, name, true); }

core::View writable(const View& view, const char* name) { return view_of(view, name, false); }

bool may_overlap(const core::View& first, const core::View& second) {
  if (first.pixel_count() == 0 || second.pixel_count() == 0) return false;
  const Bytes a = bytes_of(first), b = bytes_of(second);
  return a.begin < b.end && b.begin < a.end;
}

bool coincide(const core::View& first, const core::View& second) {
  return first.data == second.data && first.type == second.type &&
         first.strides == second.strides && first.channel_stride == second.channel_stride;
}

core::View copied(const core::View& view, std::vector<char>& memory) {
  const int64_t rows = view.shape[1], columns = view.shape[2], size = core::size_of(view.type);
  memory.resize(rows * columns * view.channels * size);
  core::View copy = view;
  copy.data = memory.data();
  copy.strides = {0, columns * view.channels * size, view.channels * size};
  copy.channel_stride = size;
  constexpr int64_t run = 4096;
  for (int64_t y = 0; y < rows; ++y) {
    for (int64_t x = 0; x < columns; x += run) {
      for (int64_t channel = 0; channel < view.channels; ++channel) {
        core::copy_samples(view.samples(0, y, x, channel), copy.samples(0, y, x, channel),
                           static_cast<int>(std::min(run, columns - x)));
      }
    }
  }
  return copy;
}

}  // namespace tonewright::api
