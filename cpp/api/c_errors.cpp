#include "api/c_errors.hpp"

#include <cstdio>
#include <cstring>
#include <new>

#include "api/curve_files.hpp"
#include "runtime/files.hpp"

namespace tonewright::api {
namespace {

// Not a string, since there may be no memory left for one.
thread_local char last_message[2048];

bool continues_a_character(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; }

tw_status failed(tw_status status, const char* message) {
  const size_t length = std::strlen(message);
  if (length < sizeof last_message) {
    std::memcpy(last_message, message, length + 1);
    return status;
  }
  // The middle is dropped, since the cause comes after a long path or name.
  constexpr int kept = sizeof last_message / 2 - 8;
  int head = kept;
  while (head > 0 && continues_a_character(message[head])) --head;
  const char* tail = message + length - kept;
  while (continues_a_character(*tail)) ++tail;
  std::snprintf(last_message, sizeof last_message, "%.*s...%.*s", head, message, kept, tail);
  return status;
}

}  // namespace

tw_status status_of_current_exception() noexcept {
  try {
    throw;
  } catch (const std::invalid_argument& error) {
    return failed(TW_INVALID_ARGUMENT, error.what());
  } catch (const std::bad_alloc&) {
    return failed(TW_OUT_OF_MEMORY, "out of memory");
  } catch (const std::length_error&) {
    return failed(TW_OUT_OF_MEMORY, "out of memory");
  } catch (const core::FileError& error) {
    return failed(TW_FILE_ERROR, error.what());
  } catch (const Unsupported& error) {
    return failed(TW_UNSUPPORTED, error.what());
  } catch (const std::exception& error) {
    return failed(TW_INTERNAL_ERROR, error.what());
  } catch (...) {
    return failed(TW_INTERNAL_ERROR, "an exception of an unknown type");
  }
}

const char* last_error() noexcept { return last_message; }

}  // namespace tonewright::api
