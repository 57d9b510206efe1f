#include "runtime/dispatch.hpp"

#include <atomic>
#include <stdexcept>
#include <string>

namespace tonewright {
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
  constexpr const char* names[] = {"portable", "avx2", "avx512", "neon"};
  return names[static_cast<int>(target)];
}

bool target_available(Target target) {
#if defined(TW_HAS_AVX2)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
  if (target == Target::avx2) return avx2;
#if defined(TW_EMULATE_AVX512)
  if (target == Target::avx512) return avx2;
#endif
  if (target == Target::avx512) {
    return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
           __builtin_cpu_supports("avx512vbmi");
  }
#elif defined(TW_HAS_NEON)
  if (target == Target::neon) return true;
#endif
  return target == Target::portable;
}

Target active_target() { return chosen_target().load(std::memory_order_relaxed); }

void set_target(Target target) {
  if (!target_available(target)) {
    throw std::invalid_argument(std::string("this machine cannot run ") + target_name(target));
  }
  chosen_target().store(target, std::memory_order_relaxed);
}

}  // namespace tonewright
