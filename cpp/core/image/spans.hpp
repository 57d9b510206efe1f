// Cutting a patch where its mask changes. Most masks are regions, in and around which no flag need
// be looked at twice.
#pragma once

#include "core/image/source.hpp"

namespace tonewright::core {

// Which pixels the mask lets take part. With `some`, it may also be all or none.
enum class Coverage { all, some, none };

struct Span {
  Patch patch;
  Coverage coverage;
};

class Spans {
 public:
  Spans(const Source& source, const Patch& patch);

  // In the order of the rows.
  std::optional<Span> next();

 private:
  // How far from column x of a row the flags stay alike, and what they then cover.
  std::pair<int64_t, Coverage> alike_from(int64_t y, int64_t x) const;

  const Source& source_;
  // Null if there are none, or none that are quick to scan.
  const View* flags_ = nullptr;
  // The rows that are left. Of the first, the columns from x_ on.
  Patch rest_;
  int64_t x_, mixed_length_;
};

}  // namespace tonewright::core
