// All that depends on the compiler, the processor or the operating system.
//
// Kernel files include this, so its functions are static and it avoids the standard library's
// inline ones wherever a builtin exists; see dispatch.hpp. Each extension of gcc and clang has a
// standard form beside it, for MSVC and the rest. TW_STANDARD_FORMS selects those on any compiler.
// The one extension that is used elsewhere is __restrict, which MSVC has too.
#pragma once

#if (defined(__GNUC__) || defined(__clang__)) && !defined(TW_STANDARD_FORMS)
#define TW_GNU_FORMS
#endif

#include <any>
#include <cstddef>
#include <cstdint>

#if !defined(TW_GNU_FORMS)
#include <cmath>
#include <limits>
#endif

#include "runtime/dispatch.hpp"

// TW_FLATTEN inlines all that a function calls. The last two stand before a loop;
// TW_INDEPENDENT_ITERATIONS says that no iteration reads what another writes, since gcc forgets
// __restrict within a lambda.
#if defined(TW_GNU_FORMS)
#define TW_PRAGMA(words) _Pragma(#words)
#define TW_ALWAYS_INLINE inline __attribute__((always_inline))
#define TW_FLATTEN __attribute__((flatten))
#define TW_UNROLL(times) TW_PRAGMA(GCC unroll times)
#else
#if defined(_MSC_VER)
#define TW_ALWAYS_INLINE __forceinline
#else
#define TW_ALWAYS_INLINE inline
#endif
#define TW_FLATTEN
#define TW_UNROLL(times)
#endif
#if defined(TW_GNU_FORMS) && !defined(__clang__)
#define TW_INDEPENDENT_ITERATIONS TW_PRAGMA(GCC ivdep)
#else
#define TW_INDEPENDENT_ITERATIONS
#endif
// Keeps the compiler from putting off or repeating the work on an x86 vector.
#if defined(TW_GNU_FORMS) && !defined(TW_EMULATE_AVX512)
#define TW_COMPUTE_HERE(vector) __asm__("" : "+x"(vector))
#else
#define TW_COMPUTE_HERE(vector)
#endif

namespace tonewright::core {

#if defined(TW_GNU_FORMS)

inline constexpr bool little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
inline constexpr double infinite = __builtin_inf();
inline constexpr double not_a_number = __builtin_nan("");

// Inlined by force: gcc takes a function that only prefetches to do nothing, and drops the call.
static TW_ALWAYS_INLINE void prefetch(const void* at) { __builtin_prefetch(at); }
static TW_ALWAYS_INLINE void prefetch_to_write(void* at) { __builtin_prefetch(at, 1); }
static TW_ALWAYS_INLINE bool rarely(bool holds) { return __builtin_expect(holds, 0); }

// `bits` must not be 0.
static inline int trailing_zeros(uint64_t bits) { return __builtin_ctzll(bits); }
template <class Word>
static inline Word reverse_bytes(Word word) {
  if constexpr (sizeof word == 8) return __builtin_bswap64(word);
  if constexpr (sizeof word == 4) return __builtin_bswap32(word);
  if constexpr (sizeof word == 2) return __builtin_bswap16(word);
  return word;
}

static inline bool is_nan(double value) { return __builtin_isnan(value); }
static inline int magnitude(int value) { return __builtin_abs(value); }
static inline float magnitude(float value) { return __builtin_fabsf(value); }
static inline double magnitude(double value) { return __builtin_fabs(value); }
static inline float round_down(float value) { return __builtin_floorf(value); }
static inline double round_down(double value) { return __builtin_floor(value); }
static inline float round_up(float value) { return __builtin_ceilf(value); }
static inline double round_up(double value) { return __builtin_ceil(value); }
static inline float square_root(float value) { return __builtin_sqrtf(value); }
static inline double square_root(double value) { return __builtin_sqrt(value); }
// a * b + c, rounded once. Only to match another library: it is slow where it is no instruction.
static inline float fused(float a, float b, float c) { return __builtin_fmaf(a, b, c); }
static inline double fused(double a, double b, double c) { return __builtin_fma(a, b, c); }

#else

inline constexpr bool little_endian = true;  // as every Windows machine is
inline constexpr double infinite = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

static inline void prefetch(const void*) {}
static inline void prefetch_to_write(void*) {}
static inline bool rarely(bool holds) { return holds; }

static inline int trailing_zeros(uint64_t bits) {
  int zeros = 0;
  for (int half = 32; half > 0; half /= 2) {
    if (bits << (64 - half - zeros) == 0) zeros += half;
  }
  return zeros;
}
template <class Word>
static inline Word reverse_bytes(Word word) {
  uint64_t reversed = 0;
  for (size_t k = 0; k < 8 * sizeof word; k += 8) reversed = reversed << 8 | (word >> k & 0xff);
  return static_cast<Word>(reversed);
}

static inline bool is_nan(double value) { return value != value; }
static inline int magnitude(int value) { return value < 0 ? -value : value; }
static inline float magnitude(float value) { return ::fabsf(value); }
static inline double magnitude(double value) { return std::fabs(value); }
static inline float round_down(float value) { return ::floorf(value); }
static inline double round_down(double value) { return std::floor(value); }
static inline float round_up(float value) { return ::ceilf(value); }
static inline double round_up(double value) { return std::ceil(value); }
static inline float square_root(float value) { return ::sqrtf(value); }
static inline double square_root(double value) { return ::sqrt(value); }
static inline float fused(float a, float b, float c) { return ::fmaf(a, b, c); }
static inline double fused(double a, double b, double c) { return std::fma(a, b, c); }

#endif

const char* compiler_name();

// How many processors this process may use and has the time for, or 0 if that is unknown.
int available_cpus();
// Has the child of every later fork call `handler`. False if that could not be arranged.
bool call_after_fork(void (*handler)()) noexcept;
// A place for what this thread keeps between calls. It is emptied when the thread ends.
std::any& thread_store();

// Memory straight from the system, in large pages if it has them. Throws std::bad_alloc.
void* allocate_pages(size_t bytes);
void free_pages(void* pages, size_t bytes);
// Gives up the contents of whole pages, and the memory behind them. They must still be freed.
void discard_pages(void* pages, size_t bytes);

}  // namespace tonewright::core
