// Run-time choice between the copies of a kernel file, one per vector target.
//
// An area declares a struct of function pointers and names it with TW_DECLARE_KERNELS. Its
// *_kernels.cpp fills one in with TW_DEFINE_KERNELS and is compiled once per target. Such a file
// keeps its functions in an unnamed namespace and instantiates nothing from the standard library:
// the linker keeps one copy of an inline function, and might keep the one that needs AVX. Vector
// instructions come from simd/vector.hpp, and builtins from platform.hpp.
#pragma once

namespace tonewright::core {

// Slowest first. avx512 has VBMI, and avx512bw does without.
enum class Target { portable, avx2, avx512bw, avx512, neon };
inline constexpr Target all_targets[] = {Target::portable, Target::avx2, Target::avx512bw,
                                         Target::avx512, Target::neon};

const char* target_name(Target target);
// Whether the target is in this build and this CPU runs it. In platform.cpp.
bool target_available(Target target);
// The best available target, until set_target chooses another.
Target active_target();
void set_target(Target target);

}  // namespace tonewright::core

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names, not expressions.
#define TW_DECLARE_IN(target, Table, name) \
  namespace target {                       \
  extern const Table name##_table;         \
  }
#define TW_RETURN_IF_ACTIVE(target, name) \
  if (active_target() == Target::target) return target::name##_table;

#if defined(TW_HAS_AVX2)
#define TW_RETURN_VECTOR_TABLE(name) \
  TW_RETURN_IF_ACTIVE(avx2, name)    \
  TW_RETURN_IF_ACTIVE(avx512bw, name) TW_RETURN_IF_ACTIVE(avx512, name)
#elif defined(TW_HAS_NEON)
#define TW_RETURN_VECTOR_TABLE(name) TW_RETURN_IF_ACTIVE(neon, name)
#else
#define TW_RETURN_VECTOR_TABLE(name)
#endif

// Declares `const Table& name()`, the table of the active target. Use inside namespace
// tonewright::core.
#define TW_DECLARE_KERNELS(Table, name) \
  TW_DECLARE_IN(portable, Table, name)  \
  TW_DECLARE_IN(avx2, Table, name)      \
  TW_DECLARE_IN(avx512bw, Table, name)  \
  TW_DECLARE_IN(avx512, Table, name)    \
  TW_DECLARE_IN(neon, Table, name)      \
  inline const Table& name() {          \
    TW_RETURN_VECTOR_TABLE(name)        \
    return portable::name##_table;      \
  }

// Starts the definition of this target's table. Use inside namespace tonewright::core::TW_TARGET.
#define TW_DEFINE_KERNELS(Table, name) const Table name##_table
// NOLINTEND(bugprone-macro-parentheses)
