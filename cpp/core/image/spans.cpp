#include "core/image/spans.hpp"

#include <cstring>

#include "simd/kernels/arithmetic.hpp"

namespace tonewright::core {
namespace {

// In pixels. A shorter span would cost more to start than it saves.
constexpr int64_t shortest_span = 256;
// The flags of a longer one would leave the cache before their pixels are read.
constexpr int64_t longest_span = 16384;

int64_t leading_set(const char* flags, int64_t length) {
  const auto* const clear = static_cast<const char*>(std::memchr(flags, 0, length));
  return clear ? clear - flags : length;
}

int64_t leading_clear(const char* flags, int64_t length) {
  const auto word = [flags](int64_t at) { return read_unaligned<uint64_t>(flags + at); };
  int64_t i = 0;
  while (i + 32 <= length && (word(i) | word(i + 8) | word(i + 16) | word(i + 24)) == 0) i += 32;
  while (i + 8 <= length && word(i) == 0) i += 8;
  while (i < length && flags[i] == 0) ++i;
  return i;
}

}  // namespace

Spans::Spans(const Source& source, const Patch& patch)
    : source_(source), rest_(patch), x_(patch.left), mixed_length_(shortest_span) {
  const std::optional<View>& flags = source.mask ? source.mask : source.hidden;
  if (flags && !(source.mask && source.hidden) && source.step == 1 && flags->strides[2] == 1 &&
      (!source.is_luma() || flags->channel_stride == 0)) {
    flags_ = &*flags;
  }
}

std::pair<int64_t, Coverage> Spans::alike_from(int64_t y, int64_t x) const {
  const int interleaved = source_.interleaved;
  const int64_t first = x / interleaved,
                left = (rest_.right + interleaved - 1) / interleaved - first;
  const char* const flags = flags_->at(rest_.z, y, first, source_.channel);
  const bool is_set = *flags != 0;
  const int64_t alike = (is_set ? leading_set : leading_clear)(flags, std::min(left, longest_span));
  return {std::min((first + alike) * interleaved, rest_.right),
          is_set == source_.mask.has_value() ? Coverage::all : Coverage::none};
}

std::optional<Span> Spans::next() {
  if (rest_.pixel_count() == 0) return std::nullopt;
  Span span{rest_, source_.mask || source_.hidden ? Coverage::some : Coverage::all};
  Patch& patch = span.patch;
  if (flags_) {
    const auto alike = alike_from(rest_.top, x_);
    patch = {rest_.z, rest_.top, rest_.top + 1, x_, alike.first};
    if (patch.right == rest_.right || patch.pixel_count() >= shortest_span * source_.interleaved) {
      span.coverage = alike.second;
      mixed_length_ = shortest_span;
      const bool is_whole_row = x_ == rest_.left && patch.right == rest_.right;
      while (is_whole_row && patch.bottom < rest_.bottom && alike_from(patch.bottom, x_) == alike)
        ++patch.bottom;
    } else {
      patch.right = std::min(x_ + mixed_length_ * source_.interleaved, rest_.right);
      // A ragged mask is soon left to whole runs.
      mixed_length_ = std::min(2 * mixed_length_, longest_span);
    }
  }
  x_ = patch.right;
  if (x_ == rest_.right) x_ = rest_.left, rest_.top = patch.bottom;
  return span;
}

}  // namespace tonewright::core
