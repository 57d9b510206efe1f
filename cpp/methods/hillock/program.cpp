#include "methods/hillock/program.hpp"

#include <cmath>

namespace tonewright::core::hillock {

Program::Program(const Index3& shape, double reach, int workers)
    : size(shape[0] * shape[1] * shape[2]),
      axes(shape[0] > 1 ? 3 : 2),
      workers(workers),
      offsets{1, shape[2], shape[1] * shape[2]},
      quantum(std::ldexp(2.0 / largest_lift, std::max(std::ilogb(reach), -900))),
      lifts(size, 0, 0) {}

void Program::make_room_for_bounds(bool has_deltas) {
  floors = {size, 0, 1};
  ceilings = {size, 0, 2};
  for (int axis = 0; axis < axes; ++axis) allowances[axis] = {size, 0, 3 + axis};
  if (has_deltas) deltas = {size, reach(), 0};
}

void Program::for_all(FunctionView<void(int64_t, int)> visit) const {
  const int64_t runs = (size + run_length - 1) / run_length, shares = shares_for(workers);
  parallel_for(shares, workers, [&](int64_t share, int /*worker*/) {
    for (int64_t run = runs * share / shares; run < runs * (share + 1) / shares; ++run)
      visit(run * run_length, int(std::min<int64_t>(run_length, size - run * run_length)));
  });
}

}  // namespace tonewright::core::hillock
