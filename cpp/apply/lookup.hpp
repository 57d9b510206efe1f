// Mapping integers of 8 and 16 bits as they are, by a table or a straight line. No colour.
#pragma once

#include <variant>

#include "core/curve.hpp"
#include "core/image/writer.hpp"

namespace tonewright::core {

struct Table {
  const char* entries;  // of the output's type, in the machine's byte order
  int64_t length;
  int64_t first;  // the pixel value of entry 0; values beyond the ends take the end entries
};

// A ramp's four numbers must be values of the two types, which both have at most 16 bits. Its
// results are rounded half up, exactly.
using Lookup = std::variant<Table, Ramp>;

// Turns plain samples of one type into those of another. The two may be the same run.
class Transfer {
 public:
  Transfer(const Lookup& how, PixelType in, PixelType out);

  void map(const void* samples, void* results, int length) const;
  // For each sample, in the pool's units.
  double cost() const;

 private:
  bool is_of_words_, is_shuffled_ = false;
  int size_;
  IntegerLine line_{};
  const char* entries_ = nullptr;
};

// Unless the output has the input's type, all pixels must be valid and there must be no nodata.
void lookup(const Source& source, const Lookup& how, const Destination& destination);
// One channel of each view, with all of its pixels.
void lookup(const View& in, const Table& table, const View& out, int64_t channel = 0);

}  // namespace tonewright::core
