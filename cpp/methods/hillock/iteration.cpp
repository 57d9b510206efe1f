// A. Chambolle and T. Pock, "A First-Order Primal-Dual Algorithm for Convex Problems with
// Applications to Imaging". Each pair has a flow: its dual variable plus its weight in the
// objective, over the dual step. That leaves no multiplication.
#include <atomic>
#include <cmath>

#include "methods/hillock/program.hpp"

namespace tonewright::core::hillock {
namespace {

// The weight of a typical pair, in its allowances. This is the balance of primal and dual steps.
constexpr double typical_weight = 5, typical_weight_in_video = 1;
// A pixel's grip is halved once it has changed by a typical difference over this.
constexpr double loosening = 10;
// No pair weighs more than this many typical ones. Floats have some that would outweigh all others.
constexpr double heaviest = 8;
constexpr int most_phases = 7, shortest_phase = 14;
// The pixels whose numbers fit a core's cache.
constexpr int64_t cached_pixels = 20'000;

class Iteration {
 public:
  Iteration(Program& program, double grip) : program_(program) {
    const double typical = typical_allowance();
    const double weight = program.anchors ? typical_weight_in_video : typical_weight;
    for (int axis = 0; axis < program.axes; ++axis) {
      const int64_t offset = program.offsets[axis];
      flows_[axis] = {program.size, offset, 6 + axis};
      program.for_all([&](int64_t first, int length) {
        kernels_.weigh(program.allowances[axis].at(first),
                       program.deltas ? program.deltas.at(first) : nullptr, offset,
                       float(weight * typical * typical), float(typical / heaviest),
                       flows_[axis].at(first), length);
      });
    }
    program.deltas = {};
    grips_ = std::move(program.changes);
    if (program.anchors) grip_by_change(grip * typical, typical);
    pulls_ = {program.size, 0, 9};
    leads_ = {program.size, program.reach(), 10};
    program.for_all([&](int64_t first, int length) {
      kernels_.sum_flows(flows_at(first), pulls_.at(first), length);
      std::copy_n(program.lifts.at(first), length, leads_.at(first));
    });
  }

  // An iteration works in place, from the first pixel to the last, so the next can follow a row
  // behind. A wave is some that go through the cache together. Waves follow each other far enough
  // apart to be on different threads, and the result is that of one iteration after the other.
  void run(int iterations) {
    const int64_t reach = program_.reach();
    const int64_t at_once = std::max<int64_t>(cached_pixels / reach, 1) * program_.workers;
    const int64_t waves =
        std::min<int64_t>((iterations + at_once - 1) / at_once * program_.workers, iterations);
    const int64_t depth = (iterations + waves - 1) / waves;
    const int64_t stage = std::max<int64_t>(program_.size / (8 * program_.workers + 32), 16384);
    const int64_t stages = (program_.size + (depth - 1) * reach + stage - 1) / stage;
    const int64_t lag = ((depth + 1) * reach + stage - 1) / stage + 1;
    for (int64_t time = 0; time < stages + (waves - 1) * lag; ++time) {
      const int64_t oldest = time < stages ? 0 : (time - stages) / lag + 1;
      const int64_t end = std::min(time / lag + 1, waves);
      parallel_for(end - oldest, program_.workers, [&](int64_t index, int /*worker*/) {
        const int64_t wave = oldest + index, first = (time - wave * lag) * stage;
        advance(first, first + stage, (iterations + wave) / waves);
      });
    }
  }

  void halve_primal_step() {
    program_.for_all([&](int64_t first, int length) {
      const auto halve = [&](const Strip<int32_t>& strip) {
        std::for_each_n(strip.at(first), length, [](int32_t& each) { each /= 2; });
      };
      std::for_each_n(flows_, program_.axes, halve);
      halve(pulls_);
      if (program_.anchors) halve(grips_);
    });
  }

 private:
  // The geometric mean.
  double typical_allowance() const {
    std::atomic<int64_t> sum = 0, count = 0;
    program_.for_all([&](int64_t first, int length) {
      int64_t sums[2] = {};
      for (int axis = 0; axis < program_.axes; ++axis)
        kernels_.sum_logarithms(program_.allowances[axis].at(first), sums, length);
      sum += sums[0];
      count += sums[1];
    });
    const int64_t mean = sum / std::max<int64_t>(count, 1);
    return std::ldexp(1 + double(mean % 256) / 256, int(mean / 256));
  }

  void grip_by_change(double firmest, double typical) const {
    const auto most = float(std::min<double>(firmest, largest_lift)),
               per_change = float(loosening / typical);
    program_.for_all([&](int64_t first, int length) {
      std::for_each_n(grips_.at(first), length, [=](int32_t& each) {
        const float change = float(each) * per_change;
        each = int32_t(most / (1 + change * change));
      });
    });
  }

  Flows flows_at(int64_t pixel) const {
    Flows flows{{}, {}, program_.axes};
    for (int axis = 0; axis < program_.axes; ++axis) {
      flows.along[axis] = flows_[axis].at(pixel);
      flows.offsets[axis] = program_.offsets[axis];
    }
    return flows;
  }

  // Takes the front of a wave from `first` to `end`.
  void advance(int64_t first, int64_t end, int64_t depth) const {
    for (int64_t front = first; front < end; front += Program::run_length) {
      const int64_t next = std::min(front + Program::run_length, end);
      for (int64_t behind = 0; behind < depth * program_.reach(); behind += program_.reach()) {
        const int64_t from = std::max<int64_t>(front - behind, 0);
        const int64_t to = std::min(next - behind, program_.size);
        if (from < to) step(from, int(to - from));
      }
    }
  }

  void step(int64_t first, int length) const {
    for (int axis = 0; axis < program_.axes; ++axis) {
      kernels_.move_flows(leads_.at(first), program_.offsets[axis],
                          program_.allowances[axis].at(first), flows_[axis].at(first), length);
    }
    const Friction friction =
        program_.anchors ? Friction{program_.anchors.at(first), grips_.at(first)} : Friction{};
    kernels_.move_lifts(flows_at(first), pulls_.at(first), program_.floors.at(first),
                        program_.ceilings.at(first), friction, program_.lifts.at(first),
                        leads_.at(first), length);
  }

  Program& program_;
  const ProgramKernels& kernels_ = program_kernels();
  // A pull is the objective's gradient, and a lead is a lift with its last move made twice.
  Strip<int32_t> flows_[3], pulls_, leads_, grips_;
};

}  // namespace

// Long primal steps gain quickly. Short ones end nearer to the bounds, so less is lost to those.
void iterate(Program& program, int iterations, double grip) {
  Iteration iteration(program, grip);
  const int phases = std::clamp(iterations / shortest_phase, 1, most_phases);
  for (int phase = 0; phase < phases; ++phase) {
    if (phase > 0) iteration.halve_primal_step();
    iteration.run(iterations * (phase + 1) / phases - iterations * phase / phases);
  }
}

}  // namespace tonewright::core::hillock
