// What a method makes of an image.
#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <typeinfo>

#include "core/levels.hpp"
#include "core/mix.hpp"
#include "core/tiles.hpp"
#include "runtime/memory.hpp"

namespace tonewright::core {

// Where a curve's values go.
struct Output {
  Range range;
  // Whether the result has the input's type and was not asked for another range.
  bool is_like_input = false;
  // How far the input goes toward the method's result.
  double amount = 1;
  // Absent for whole levels of no particular type.
  std::optional<PixelType> type{};
  // Whether the range was given from its high end.
  bool is_reversed = false;

  // Whether values will be rounded to integers.
  bool is_integer() const { return !type || !is_floating(*type); }
};

// How a colour follows its luma; see Recolouring.
struct Chroma {
  double black = 0;  // a fraction of the input range
  double saturation = 1;
  // The part of that range which the picture takes, as far as its colours are concerned.
  double span = 1;
  // Whether all this is of the inverted picture, whose black is the top of the input range.
  bool is_from_white = false;
  // Whether the input is linear light and the output is for a display. Black and span are not used.
  bool is_linear = false;

  // The same for another input range.
  Chroma moved(const Range& from, const Range& to) const {
    const double scale = from.span() / to.span();
    return {to.fraction_of(from.low) + black * scale, saturation, span * scale, is_from_white,
            is_linear};
  }
};

// Something that a method found or chose.
struct Detail {
  std::string name;
  List<double> numbers;
  bool is_list = true;
  // Whether they are in the image's units.
  bool are_tones = false;
};

// Level up to `start` and from `end` on, and straight in between.
struct Ramp {
  double start, end, from, to;

  // Dividing last keeps a value that is exactly half way between two integers exact.
  double operator()(double tone) const {
    return from + (std::clamp(tone, start, end) - start) * (to - from) / (end - start);
  }
};

// Room for the tables that are made of a curve.
struct Memo {
  std::mutex mutex;
  // What they are, and the types of pixel that they are from and to.
  const std::type_info* kind = nullptr;
  std::pair<PixelType, PixelType> types{};
  std::shared_ptr<const void> tables;
};

// One curve, or one for each tile. Copies share their values.
struct Curve {
  Levels levels;
  Grid grid;
  // The output's black and white. Values beyond them saturate.
  Range output;
  // A row for each tile.
  std::shared_ptr<double[]> values = shared_room_for<double>(grid.entries(levels.count()));
  Chroma chroma{};
  List<Detail> details{};
  // Whether it is meant to change nothing, to the last bit.
  bool is_identity = false;
  std::optional<Mix> mix{};
  // Whether it is for just one image, all of whose finite valid samples lie within its levels.
  bool holds_image = false;
  // Whether to interpolate even where the values lie on one straight line, which rounds otherwise.
  bool is_literal = false;
  // For a curve that is used again and again.
  std::shared_ptr<Memo> memo{};

  double* row(int64_t tile) const { return &values[tile * levels.count()]; }
  int64_t size() const { return grid.count() * levels.count(); }

  // The same single curve with a level for each value of a type of at most 16 bits.
  Curve at_every_value(PixelType type) const;
  // That, for a table that can be indexed, where it keeps the range. Any other curve is as it was.
  Curve at_full_depth(PixelType type) const;
};

// Reads a single curve between its levels, and is quickest if the tones come in order.
class CurveReader {
 public:
  explicit CurveReader(const Curve& curve) : levels_(curve.levels), values_(curve.values.get()) {}

  double operator()(double tone) {
    tone = levels_.range().clamped(tone);
    if (tone < start_ || tone >= end_) move_to(tone);
    // Dividing last keeps a value that is exactly half way between two integers exact.
    return tone == start_ ? height_ : (tone - start_) * rise_ / width_ + height_;
  }

 private:
  void move_to(double tone);

  const Levels& levels_;
  const double* values_;
  int level_ = 0;
  double start_ = 0, end_ = 0, height_ = 0, rise_ = 0, width_ = 1;
};

// The values of a type of at most 16 bits that a curve at these levels tells apart.
Levels every_value(const Levels& levels, PixelType type);

}  // namespace tonewright::core
