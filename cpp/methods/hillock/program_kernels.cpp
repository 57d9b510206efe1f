#include "methods/hillock/program_kernels.hpp"

#include <cstring>

#include "runtime/platform.hpp"
#include "simd/kernels/arithmetic.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

using namespace hillock;

// Toward zero, and zero for NaN.
int32_t lift_of(double lift) {
  return static_cast<int32_t>(is_nan(lift) ? 0 : clamp<double>(lift, -largest_lift, largest_lift));
}

void lifts_to(const double* lifted, const double* heights, double per_height,
              int32_t* __restrict lifts, int length) {
  // Rounded down, so that equal steps stay equal, and a pixel still rounds as it would have.
  for (int i = 0; i < length; ++i) {
    const double exact = (lifted[i] - heights[i]) * per_height;
    lifts[i] = lift_of(lift_of(exact) - (exact < lift_of(exact) ? 1.0 : 0.0));
  }
}

void recall(const double* heights, const double* deltas, const float* last_lifts,
            const float* last_heights, double per_height, int32_t* __restrict anchors,
            int32_t* __restrict changes, int32_t* __restrict lifts, int length) {
  // How far a lift follows its pixel. With more or with less, real clips flicker more.
  constexpr double share = 0.2;
  for (int i = 0; i < length; ++i) {
    const double change =
        (static_cast<float>(heights[i]) - last_heights[i]) * deltas[i] * per_height;
    // A pixel that was missing has nothing to keep to.
    changes[i] = lift_of(is_nan(change) ? largest_lift : change);
    anchors[i] = lifts[i] = lift_of(last_lifts[i] * per_height + share * lift_of(change));
  }
}

void bound(const double* heights, const double* deltas, const float* rooms, double low, double high,
           double per_height, int32_t* __restrict floors, int32_t* __restrict ceilings,
           int length) {
  const auto most = [&](int i, double room) {
    return lift_of(greater(room, 0.0) * (deltas[i] > 0 ? per_height : 0));
  };
  for (int i = 0; i < length; ++i) floors[i] = -most(i, heights[i] - low);
  for (int i = 0; !rooms && i < length; ++i) ceilings[i] = most(i, high - heights[i]);
  for (int i = 0; rooms && i < length; ++i) ceilings[i] = most(i, rooms[i]);
}

void allow(const double* heights, const double* neighbours, const double* deltas,
           const double* neighbour_deltas, double per_height, int32_t* __restrict allowances,
           int length) {
  constexpr double most = 2.0 * largest_lift;
  for (int i = 0; i < length; ++i) {
    const double step = neighbours[i] - heights[i];
    const double growth = step * greater(deltas[i], neighbour_deltas[i]) * per_height;
    allowances[i] = static_cast<int32_t>(is_nan(step) ? no_pair : clamp(growth, -most, most));
  }
}

void sum_logarithms(const int32_t* allowances, int64_t sums[2], int length) {
  int32_t sum = 0, count = 0;
  for (int i = 0; i < length; ++i) {
    const auto real = static_cast<float>(allowances[i]);
    uint32_t bits = 0;
    std::memcpy(&bits, &real, sizeof bits);
    const int32_t counts = (allowances[i] != 0) & (allowances[i] != no_pair);
    sum += -counts & (static_cast<int32_t>(bits << 1 >> 16) - 127 * 256);
    count += counts;
  }
  sums[0] += sum;
  sums[1] += count;
}

void weigh(const int32_t* allowances, const float* deltas, int64_t offset, float scale,
           float least_allowance, int32_t* __restrict weights, int length) {
  const auto weight = [&](int i, float delta) {
    const auto allowance = static_cast<float>(allowances[i]);
    const float size =
        lesser(scale * delta / greater(magnitude(allowance), least_allowance), 4.0F * largest_lift);
    const auto whole = static_cast<int32_t>(size);
    return (allowances[i] > 0 ? whole : 0) -
           (allowances[i] < 0 && allowances[i] != no_pair ? whole : 0);
  };
  for (int i = 0; !deltas && i < length; ++i) weights[i] = weight(i, 1);
  for (int i = 0; deltas && i < length; ++i)
    weights[i] = weight(i, greater(deltas[i], deltas[i + offset]));
}

// Flows are summed without a sign. Should one ever wrap around, only gain is lost.
uint32_t outflow(const Flows& flows, int axis, int i) {
  return uint32_t(flows.along[axis][i]) - uint32_t(flows.along[axis][i - flows.offsets[axis]]);
}

void sum_flows(const Flows& flows, int32_t* __restrict sums, int length) {
  for (int i = 0; i < length; ++i) sums[i] = 0;
  for (int axis = 0; axis < flows.axes; ++axis) {
    for (int i = 0; i < length; ++i) sums[i] = int32_t(sums[i] + outflow(flows, axis, i));
  }
}

void move_flows(const int32_t* leads, int64_t offset, const int32_t* allowances,
                int32_t* __restrict flows, int length) {
  for (int i = 0; i < length; ++i) {
    const auto flow = static_cast<int32_t>(uint32_t(flows[i]) + (leads[i + offset] - leads[i]));
    const int32_t allowance = allowances[i];
    const int32_t excess = flow - clamp(flow, lesser(allowance, 0), greater(allowance, 0));
    flows[i] = allowance == no_pair ? 0 : excess;
  }
}

// The step is at most one over four times the axes.
template <int Axes, bool HasFriction>
void move_lifts_in(const Flows flows, const int32_t* pulls, const int32_t* floors,
                   const int32_t* ceilings, const Friction friction, int32_t* __restrict lifts,
                   int32_t* __restrict leads, int length) {
  for (int i = 0; i < length; ++i) {
    uint32_t sum = (1U << Axes) - uint32_t(pulls[i]);
    for (int axis = 0; axis < Axes; ++axis) sum += outflow(flows, axis, i);
    int32_t lift = lifts[i] + (static_cast<int32_t>(sum) >> (Axes + 1));
    if constexpr (HasFriction)
      lift -= clamp(lift - friction.anchors[i], -friction.grips[i], friction.grips[i]);
    lift = clamp(lift, floors[i], ceilings[i]);
    leads[i] = 2 * lift - lifts[i];
    lifts[i] = lift;
  }
}

void move_lifts(const Flows& flows, const int32_t* pulls, const int32_t* floors,
                const int32_t* ceilings, const Friction& friction, int32_t* lifts, int32_t* leads,
                int length) {
  const auto flat = friction.anchors ? move_lifts_in<2, true> : move_lifts_in<2, false>;
  const auto deep = friction.anchors ? move_lifts_in<3, true> : move_lifts_in<3, false>;
  (flows.axes == 2 ? flat : deep)(flows, pulls, floors, ceilings, friction, lifts, leads, length);
}

void lower(const int32_t* from, const int32_t* allowances, int32_t sign, int32_t* __restrict to,
           int length) {
  for (int i = 0; i < length; ++i) to[i] = lesser(to[i], from[i] + headroom(allowances[i], sign));
}

void headrooms(const int32_t* allowances, int32_t sign, int32_t* __restrict rooms, int length) {
  for (int i = 0; i < length; ++i) rooms[i] = headroom(allowances[i], sign);
}

void mark_low(const int32_t* from, const int32_t* allowances, int32_t sign, const int32_t* to,
              uint8_t* __restrict marks, int length) {
  for (int i = 0; i < length; ++i) marks[i] |= from[i] + headroom(allowances[i], sign) < to[i];
}

}  // namespace

TW_DEFINE_KERNELS(ProgramKernels, program_kernels){lifts_to,       recall, bound,     allow,
                                                   sum_logarithms, weigh,  sum_flows, move_flows,
                                                   move_lifts,     lower,  headrooms, mark_low};

}  // namespace tonewright::core::TW_TARGET
