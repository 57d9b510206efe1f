#include "runtime/platform.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>

#include <new>
#include <thread>

namespace tonewright::core {

bool cpu_runs(Target target) {
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                    __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
#if defined(TW_EMULATE_AVX512)
  const bool avx512bw = avx2, vbmi = true;
#else
  const bool avx512bw = avx2 && __builtin_cpu_supports("avx512f") &&
                        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
                        __builtin_cpu_supports("avx512vl");
  const bool vbmi = __builtin_cpu_supports("avx512vbmi");
#endif
  if (target == Target::avx2) return avx2;
  if (target == Target::avx512bw) return avx512bw;
  if (target == Target::avx512) return avx512bw && vbmi;
#elif defined(__aarch64__)
  if (target == Target::neon) return true;
#endif
  return target == Target::portable;
}

int available_cpus() {
#if defined(__linux__)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::thread::hardware_concurrency());
}

bool call_after_fork(void (*handler)()) noexcept {
  return pthread_atfork(nullptr, nullptr, handler) == 0;
}

void* allocate_pages(size_t bytes) {
  void* const pages =
      mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
#if defined(MADV_HUGEPAGE)
  // Small pages would cost more in faults and address translation than the work itself.
  madvise(pages, bytes, MADV_HUGEPAGE);
#endif
  return pages;
}

void free_pages(void* pages, size_t bytes) { munmap(pages, bytes); }

void discard_pages(void* pages, size_t bytes) { madvise(pages, bytes, MADV_DONTNEED); }

}  // namespace tonewright::core
