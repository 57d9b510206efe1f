// Lanes<T, count>: numbers that the operators work on all at once. For *_kernels.cpp files only.
//
// A plain number stands for itself in every lane. A comparison sets all bits of the lanes in which
// it holds. A cast to or from anything else of the same size, such as __m256i, keeps the bits.
#pragma once

#include <cstdint>
#include <cstring>
#include <type_traits>

#include "runtime/platform.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Lane by lane, or for plain numbers.
template <class Truths, class Values>
Values choose(Truths holds, Values then, Values otherwise) {
  if constexpr (std::is_class_v<Values>) {
    return Values((holds & Truths(then)) | (~holds & Truths(otherwise)));
  } else {
    return holds ? then : otherwise;
  }
}

#if defined(TW_GNU_FORMS)

// An alias template would lose the attribute.
template <class T, int count>
struct BuiltIn {
  typedef T Lanes __attribute__((vector_size(count * sizeof(T))));
};
template <class T, int count>
using Lanes = typename BuiltIn<T, count>::Lanes;

#else

struct AnyLanes {};

// Each operator is a loop of fixed length, for the compiler to vectorise.
template <class T, int count>
class Lanes : public AnyLanes {
  template <class Other>
  using IfRegister =
      std::enable_if_t<sizeof(Other) == count * sizeof(T) && !std::is_base_of_v<AnyLanes, Other>,
                       int>;
  using Truth = std::conditional_t<sizeof(T) == 2, int16_t,
                                   std::conditional_t<sizeof(T) == 4, int32_t, int64_t> >;
  using Truths = Lanes<Truth, count>;

 public:
  Lanes() = default;
  Lanes(T value) {
    for (T& lane : lanes_) lane = value;
  }
  template <class... Numbers, std::enable_if_t<sizeof...(Numbers) == count, int> = 0>
  Lanes(Numbers... numbers) : lanes_{static_cast<T>(numbers)...} {}

  template <class U, int others>
  explicit Lanes(const Lanes<U, others>& bits) {
    static_assert(sizeof bits == sizeof lanes_);
    std::memcpy(lanes_, &bits, sizeof lanes_);
  }
  template <class Register, IfRegister<Register> = 0>
  Lanes(const Register& bits) {
    std::memcpy(lanes_, &bits, sizeof lanes_);
  }
  template <class Register, IfRegister<Register> = 0>
  operator Register() const {
    std::remove_const_t<Register> bits;
    std::memcpy(&bits, lanes_, sizeof lanes_);
    return bits;
  }

  T& operator[](int lane) { return lanes_[lane]; }
  T operator[](int lane) const { return lanes_[lane]; }

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is an operator.
#define TW_ARITHMETIC(op)                                                     \
  friend Lanes operator op(const Lanes& a, const Lanes& b) {                  \
    Lanes result;                                                             \
    for (int k = 0; k < count; ++k) result[k] = static_cast<T>(a[k] op b[k]); \
    return result;                                                            \
  }                                                                           \
  friend Lanes& operator op## = (Lanes & a, const Lanes& b) { return a = a op b; }
#define TW_COMPARISON(op)                                              \
  friend Truths operator op(const Lanes& a, const Lanes& b) {          \
    Truths result;                                                     \
    for (int k = 0; k < count; ++k) result[k] = a[k] op b[k] ? -1 : 0; \
    return result;                                                     \
  }
  // NOLINTEND(bugprone-macro-parentheses)

  // clang-format off
  TW_ARITHMETIC(+) TW_ARITHMETIC(-) TW_ARITHMETIC(*) TW_ARITHMETIC(/)
  TW_ARITHMETIC(&) TW_ARITHMETIC(|) TW_ARITHMETIC(^) TW_ARITHMETIC(<<) TW_ARITHMETIC(>>)
  TW_COMPARISON(<) TW_COMPARISON(<=) TW_COMPARISON(==) TW_COMPARISON(>)
  friend Lanes operator~(const Lanes& a) { return a ^ static_cast<T>(-1); }
  // clang-format on

#undef TW_ARITHMETIC
#undef TW_COMPARISON

  // Public, or gcc warns of every memcpy.
  T lanes_[count];
};

#endif

}  // namespace
}  // namespace tonewright::core::TW_TARGET
