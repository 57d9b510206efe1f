#include "runtime/platform.hpp"

#include <atomic>
#include <bitset>
#include <memory>
#include <new>
#include <thread>

#include "runtime/cpu_quota.hpp"

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#if !defined(NOMINMAX)
#define NOMINMAX
#endif
#include <intrin.h>
#include <windows.h>
#else
#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#if defined(TW_HAS_AVX2)
#include <cpuid.h>
#endif
#endif

#define TW_QUOTED(text) #text
#define TW_VALUE_QUOTED(macro) TW_QUOTED(macro)

namespace tonewright::core {
namespace {

#if defined(TW_HAS_AVX2)

struct Features {
  uint32_t eax, ebx, ecx, edx;
};

Features ask_processor(int leaf) {
#if defined(_WIN32)
  int words[4];
  __cpuidex(words, leaf, 0);
  return {uint32_t(words[0]), uint32_t(words[1]), uint32_t(words[2]), uint32_t(words[3])};
#else
  Features found{};
  __cpuid_count(leaf, 0, found.eax, found.ebx, found.ecx, found.edx);
  return found;
#endif
}

// A bit for each kind of register that the system keeps when it switches threads.
uint32_t saved_registers() {
#if defined(__GNUC__) || defined(__clang__)
  uint32_t low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#else
  return static_cast<uint32_t>(_xgetbv(0));
#endif
}

template <class... Places>
bool has_bits(uint32_t word, Places... places) {
  return ((word >> places & 1) && ...);
}

// Each of these targets needs all that the one before it does.
Target best_x86_target() {
  constexpr int fma = 12, popcnt = 23, osxsave = 27, avx = 28, f16c = 29;
  constexpr int bmi = 3, avx2 = 5, bmi2 = 8, f = 16, dq = 17, bw = 30, vl = 31;
  constexpr int vbmi = 1, vbmi2 = 6, vpopcntdq = 14;
  constexpr int xmm = 1, ymm = 2, masks = 5, zmm = 6, more_zmm = 7;
  if (ask_processor(0).eax < 7 || !has_bits(ask_processor(1).ecx, fma, popcnt, osxsave, avx, f16c))
    return Target::portable;
  const Features later = ask_processor(7);
  const uint32_t saved = saved_registers();
  if (!has_bits(later.ebx, bmi, avx2, bmi2) || !has_bits(saved, xmm, ymm)) return Target::portable;
#if defined(TW_EMULATE_AVX512)
  return Target::avx512;
#endif
  if (!has_bits(later.ebx, f, dq, bw, vl) || !has_bits(saved, masks, zmm, more_zmm))
    return Target::avx2;
  return has_bits(later.ecx, vbmi, vbmi2, vpopcntdq) ? Target::avx512 : Target::avx512bw;
}

#endif

}  // namespace

const char* compiler_name() {
#if defined(__clang__)
  return "clang " __clang_version__;
#elif defined(__GNUC__)
  return "gcc " __VERSION__;
#elif defined(_MSC_VER)
  return "MSVC " TW_VALUE_QUOTED(_MSC_FULL_VER);
#else
  return "unknown";
#endif
}

bool target_available(Target target) {
#if defined(TW_HAS_AVX2)
  static const Target best = best_x86_target();
  return target <= best;
#elif defined(TW_HAS_NEON)
  return target == Target::portable || target == Target::neon;
#else
  return target == Target::portable;
#endif
}

#if defined(_WIN32)

int available_cpus() {
  DWORD_PTR allowed = 0, all = 0;
  // The masks cover only one group of 64 processors, so they are asked just for a restriction.
  if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed != all)
    return static_cast<int>(std::bitset<64>(allowed).count());
  return static_cast<int>(std::thread::hardware_concurrency());
}

bool call_after_fork(void (*)()) noexcept { return true; }

// Not thread_local, whose memory MinGW frees before it runs the destructor.
std::any& thread_store() {
  static const DWORD slot = FlsAlloc([](void* store) { delete static_cast<std::any*>(store); });
  if (void* const store = FlsGetValue(slot)) return *static_cast<std::any*>(store);
  auto fresh = std::make_unique<std::any>();
  if (!FlsSetValue(slot, fresh.get())) throw std::bad_alloc();
  return *fresh.release();
}

void* allocate_pages(size_t bytes) {
  void* const pages = VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (pages == nullptr) throw std::bad_alloc();
  return pages;
}

void free_pages(void* pages, size_t /*bytes*/) { VirtualFree(pages, 0, MEM_RELEASE); }

void discard_pages(void* pages, size_t bytes) { VirtualFree(pages, bytes, MEM_DECOMMIT); }

#else

int available_cpus() {
#if defined(__linux__)
  // Read once, but without a static's lock, which a fork could leave held.
  static std::atomic<int> known_quota{-1};
  if (known_quota < 0) known_quota = cpu_quota("/proc/self");
  cpu_set_t allowed;
  const int cpus = sched_getaffinity(0, sizeof allowed, &allowed) == 0
                       ? CPU_COUNT(&allowed)
                       : static_cast<int>(std::thread::hardware_concurrency());
  const int quota = known_quota;
  return quota > 0 && quota < cpus ? quota : cpus;
#else
  return static_cast<int>(std::thread::hardware_concurrency());
#endif
}

bool call_after_fork(void (*handler)()) noexcept {
  return pthread_atfork(nullptr, nullptr, handler) == 0;
}

std::any& thread_store() {
  thread_local std::any store;
  return store;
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

#endif

}  // namespace tonewright::core
