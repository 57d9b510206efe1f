// Exceptions, as the status codes and messages of the C interface.
#pragma once

#include "tonewright/tonewright.h"

namespace tonewright::api {

// Only for a catch block. It keeps the exception's message as this thread's last error.
tw_status status_of_current_exception() noexcept;
const char* last_error() noexcept;

template <class Body>
tw_status status_of(const Body& body) noexcept {
  try {
    body();
    return TW_OK;
  } catch (...) {
    return status_of_current_exception();
  }
}

}  // namespace tonewright::api
