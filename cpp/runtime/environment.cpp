#include "runtime/environment.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>

#include "runtime/dispatch.hpp"
#include "runtime/thread_pool.hpp"

namespace tonewright::core {
namespace {

// In lower case, without spaces around it, and printable whatever the encoding.
std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  std::string text = value != nullptr ? value : "";
  constexpr const char* spaces = " \t\r\n";
  text.erase(text.find_last_not_of(spaces) + 1).erase(0, text.find_first_not_of(spaces));
  for (char& letter : text) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    if (letter < ' ' || letter > '~') letter = '?';
  }
  return text;
}

void choose_threads(const std::string& text) {
  const bool is_number = text.find_first_not_of("0123456789") == std::string::npos;
  const long count = is_number ? std::strtol(text.c_str(), nullptr, 10) : 0;
  if (count < 1 || count > max_threads) {
    throw std::invalid_argument("TONEWRIGHT_THREADS must be an integer from 1 to " +
                                std::to_string(max_threads) + ", not '" + text + "'");
  }
  set_thread_count(static_cast<int>(count));
}

void choose_target(const std::string& name) {
  std::string names;
  for (const Target target : all_targets) {
    if (!target_available(target)) continue;
    if (name == target_name(target)) return set_target(target);
    names.append(names.empty() ? "" : ", ").append(target_name(target));
  }
  throw std::invalid_argument("TONEWRIGHT_SIMD must be one of " + names +
                              " on this machine, not '" + name + "'");
}

}  // namespace

void configure_from_environment() {
  if (const std::string text = setting("TONEWRIGHT_THREADS"); !text.empty()) choose_threads(text);
  if (const std::string name = setting("TONEWRIGHT_SIMD"); !name.empty()) choose_target(name);
}

}  // namespace tonewright::core
