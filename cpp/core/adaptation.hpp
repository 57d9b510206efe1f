// A curve that was made earlier, for an image and a result of perhaps other types and ranges.
#pragma once

#include "core/curve.hpp"
#include "core/origin.hpp"

namespace tonewright::core {

// A caller's values may leave the output range by this many times its span, and no more, so that
// the kernels' arithmetic can hold them. Results saturate after interpolation, since clipping the
// values to the range would tilt the lines between them.
inline constexpr double max_overshoot = 0x1p20;

// Each is absent if the curve was made for no particular type.
struct FittedTypes {
  std::optional<PixelType> in, out;
};

// What one call says of its image and its result.
struct Use {
  Origin image;
  PixelType out_type;
  // What the result's range would be if the curve had none of its own.
  Range output;
  // Whether the caller chose that range; or, in so many words, that type.
  bool asks_for_range;
  bool asks_for_type = false;
};

// The curve in the units of that image and result. It shares its values, if they stay as they are.
Curve adapted(Curve curve, const FittedTypes& fitted, const Use& use);

}  // namespace tonewright::core
