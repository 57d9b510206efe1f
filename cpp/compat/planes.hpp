// Work on every plane of a view, which is one channel of one slice. They are numbered slice by
// slice.
#pragma once

#include "apply/lookup.hpp"
#include "compat/sample_kernels.hpp"
#include "runtime/memory.hpp"

namespace tonewright::core::compat {

// Plain samples of one plane, and room for as many results.
struct PlaneRun {
  int64_t plane;
  const char* in;
  char* out;  // null if there is no output
  int length;
  int worker;
};

// Visits all samples of the first `channels` channels, on up to `workers` threads. `out` may be
// null, and is otherwise shaped like `in`. The two may be the same, but must not overlap in any
// other way.
void for_each_plane_run(const View& in, const View* out, int64_t channels, int workers,
                        FunctionView<void(const PlaneRun&)> visit);

// Of each plane. The type is one that SampleKernels::widen_bounds takes.
List<SampleBounds> bounds_of_planes(const View& in, bool checks_finite);

// 256 counts for each plane of bytes, among the first `channels` channels.
List<double> count_planes(const View& in, int64_t channels);

// The planes take turns at the tables. Channels after the first `channels` get no certain values.
void look_up_planes(const View& in, const List<Table>& tables, int64_t channels, const View& out);

// Pillow's blend, of two rows of bytes.
void blend_rows(const uint8_t* from, const uint8_t* to, float weight, uint8_t* out, int64_t length);

}  // namespace tonewright::core::compat
