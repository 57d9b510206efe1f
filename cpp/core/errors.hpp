// Refusing an argument. Every refusal is a std::invalid_argument that names the cause.
#pragma once

#include <cstdio>
#include <stdexcept>

namespace tonewright::core {

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// With a message in the manner of printf.
template <class... Values>
[[noreturn]] void refuse(const char* format, Values... values) {
  char message[256];
  std::snprintf(message, sizeof message, format, values...);
  throw std::invalid_argument(message);
}

}  // namespace tonewright::core
