#include "runtime/dispatch.hpp"

#include <atomic>
#include <stdexcept>
#include <string>

namespace tonewright::core {
namespace {

std::atomic<Target>& chosen_target() {
  static std::atomic<Target> chosen{[] {
    Target best = Target::portable;
    for (const Target target : all_targets) {
      if (target_available(target)) best = target;
    }
    return best;
  }()};
  return chosen;
}

}  // namespace

const char* target_name(Target target) {
  constexpr const char* names[] = {"portable", "avx2", "avx512bw", "avx512", "neon"};
  return names[static_cast<int>(target)];
}

Target active_target() { return chosen_target().load(std::memory_order_relaxed); }

void set_target(Target target) {
  if (!target_available(target)) {
    throw std::invalid_argument(std::string("this machine cannot run ") + target_name(target));
  }
  chosen_target().store(target, std::memory_order_relaxed);
}

}  // namespace tonewright::core
