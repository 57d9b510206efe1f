// Plain table lookup: no masks, no colour, no arithmetic.
#pragma once

#include "image/view.hpp"

namespace tonewright {

struct Table {
  const char* entries;  // of the output's type and byte order
  int64_t length;
  int64_t first;  // the pixel value of entry 0; values beyond the ends take the end entries
};

// `in` has 8-bit or 16-bit integers in native byte order. Channel 0 of each view is used.
void lookup(const View& in, const Table& table, const View& out);

}  // namespace tonewright
