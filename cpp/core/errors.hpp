// Refusing an argument. Every refusal is a std::invalid_argument that names the cause.
#pragma once

#include <cstdio>
#include <stdexcept>

namespace tonewright::core {

// For an argument of the wrong kind, or one that is missing or unknown: Python's TypeError.
struct WrongType : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// With a message in the manner of printf.
template <class Error = std::invalid_argument, class... Values>
[[noreturn]] void refuse(const char* format, Values... values) {
  if constexpr (sizeof...(values) == 0) {
    throw Error(format);
  } else {
    char message[512];
    std::snprintf(message, sizeof message, format, values...);
    throw Error(message);
  }
}

}  // namespace tonewright::core
