#include "methods/hillock/terrain_kernels.hpp"

#include "runtime/platform.hpp"
#include "simd/kernels/arithmetic.hpp"
#include "simd/kernels/color_kernels.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

using namespace hillock;

enum Side { west, north, east, south, north_west, north_east, south_east, south_west };

double height_of(double sample, const Scale& scale) {
  return clamp(sample * scale.unit, scale.low, scale.high);
}

// With whole weights the sum is exact for integers, so colours of equal luma get equal heights.
double luma_of(double red, double green, double blue, const Scale& scale) {
  const double of_green = weight_parts - scale.red_parts - scale.blue_parts;
  return (scale.red_parts * red + of_green * green + scale.blue_parts * blue) / weight_parts;
}

// A limit may shrink in rounding, but never grow.
float rounded_down(double limit) {
  const auto nearest = static_cast<float>(limit);
  const auto shortfall = static_cast<float>(limit - nearest);
  return nearest * (shortfall < 0 ? 1 - 0x1p-24F : 1.0F);
}

void measure(const double* const planes[3], int plane_count, const uint8_t* valid, Scale scale,
             double* __restrict heights, int length) {
  const double *const red = planes[0], *const green = planes[1], *const blue = planes[2];
  if (plane_count == 1) {
    for (int i = 0; i < length; ++i) heights[i] = height_of(red[i], scale);
  } else {
    for (int i = 0; i < length; ++i) {
      heights[i] = luma_of(height_of(red[i], scale), height_of(green[i], scale),
                           height_of(blue[i], scale), scale);
    }
  }
  for (int i = 0; valid && i < length; ++i) heights[i] = valid[i] ? heights[i] : not_a_number;
}

void gamut_room(const double* const rgb[3], const double* heights, Scale scale,
                float* __restrict room, int length) {
  const double *const red = rgb[0], *const green = rgb[1], *const blue = rgb[2];
  for (int i = 0; i < length; ++i) {
    const double brightest = greater(
        height_of(red[i], scale), greater(height_of(green[i], scale), height_of(blue[i], scale)));
    const double growth = (scale.high - brightest) / (brightest - scale.low);
    room[i] = rounded_down(clamp(growth * (heights[i] - scale.low), 0.0, 2.0));
  }
}

void note_spent(const double* heights, const double* originals, const double* neighbours,
                const double* original_neighbours, double* __restrict spent, int length) {
  for (int i = 0; i < length; ++i) {
    // A step up comes out negative, and no step or no neighbour NaN: neither counts.
    const double factor =
        (heights[i] - neighbours[i]) / magnitude(original_neighbours[i] - originals[i]);
    spent[i] = greater(factor, spent[i]);
  }
}

void gain_left(const double* deltas, const double* spent, float* __restrict gains, int length) {
  constexpr double largest = 0x1p100;
  if (!spent) {
    for (int i = 0; i < length; ++i) gains[i] = rounded_down(lesser(deltas[i], largest));
    return;
  }
  for (int i = 0; i < length; ++i) {
    const double left = (1 + deltas[i]) / spent[i] - 1;
    // What rounding leaves of a spent budget is not worth a place in the tree.
    gains[i] = rounded_down(left > 0x1p-30 ? lesser(left, largest) : 0);
  }
}

void copy(const double* from, double* __restrict to, double* __restrict lows,
          double* __restrict highs, int length) {
  for (int i = 0; i < length; ++i) {
    to[i] = from[i];
    lows[i] = lesser(from[i], lows[i]);
    highs[i] = greater(from[i], highs[i]);
  }
}

uint8_t has(uint8_t sides, Side side) { return (sides >> side) & 1; }

// Of two equal pixels, the one that comes first counts as higher.
void compare(const double* heights, uint8_t* __restrict higher, int length) {
  const double *const above = heights - tile_stride, *const below = heights + tile_stride;
  for (int i = 0; i < length; ++i) {
    const double here = heights[i];
    // Summed as doubles, so that the vectors are narrowed once and not eight times.
    const auto flag = [](bool set, Side side) { return set ? double(1 << side) : 0.0; };
    higher[i] = static_cast<int32_t>(
        flag(above[i - 1] >= here, north_west) + flag(above[i] >= here, north) +
        flag(above[i + 1] >= here, north_east) + flag(heights[i - 1] >= here, west) +
        flag(heights[i + 1] > here, east) + flag(below[i - 1] > here, south_west) +
        flag(below[i] > here, south) + flag(below[i + 1] > here, south_east));
  }
}

void orient(const double* tile, int first, uint8_t* __restrict higher, uint16_t* __restrict uphill,
            uint8_t* __restrict marks, int length) {
  compare(tile + first, higher, length);
  for (int i = 0; i < length; ++i) {
    const uint8_t sides = higher[i];
    const uint8_t w = has(sides, west), n = has(sides, north);
    const uint8_t e = has(sides, east), s = has(sides, south);
    int16_t step = s ? tile_stride : 0;
    step = e ? int16_t{1} : step;
    step = n ? int16_t{-tile_stride} : step;
    step = w ? int16_t{-1} : step;
    uphill[i] = static_cast<uint16_t>(first + i + step);
    // Two higher neighbours with a higher corner between them are on one hillock already.
    const uint8_t wn = w & n & has(sides, north_west), ne = n & e & has(sides, north_east);
    const uint8_t es = e & s & has(sides, south_east), sw = s & w & has(sides, south_west);
    marks[i] = ((w | n | e | s) ^ 1) << summit | (n & w & ~wn) << saddle_north |
               (e & (w | n) & ~ne & ~(es & sw)) << saddle_east |
               (s & (w | n | e) & ~es & ~sw) << saddle_south;
  }
}

void mark_tight(const float* limits, const uint8_t* higher, Mark mark, uint8_t* __restrict marks,
                int length) {
  const auto bit = static_cast<uint8_t>(1 << mark);
  for (int i = 0; i < length; ++i) {
    const auto as_tight = [&](int step, Side side) {
      return limits[i + step] <= limits[i] ? 1 << side : 0;
    };
    const auto sides = static_cast<uint8_t>(as_tight(-1, west) + as_tight(-tile_stride, north) +
                                            as_tight(1, east) + as_tight(tile_stride, south));
    marks[i] |= (sides & higher[i]) == 0 ? bit : 0;
  }
}

void render_color(const double* const rgb[3], const double* heights, Scale scale, Line line,
                  double* __restrict reds, double* __restrict greens, double* __restrict blues,
                  int length) {
  const double* const in[3] = {rgb[0], rgb[1], rgb[2]};
  for (int i = 0; i < length; ++i) {
    const double red = height_of(in[0][i], scale), green = height_of(in[1][i], scale),
                 blue = height_of(in[2][i], scale);
    const double luma = luma_of(red, green, blue, scale);
    const double change = (heights[i] - luma) / (luma - scale.low);
    // Black has no factor, and nor has a pixel that took no part.
    const double growth = magnitude(change) < infinite ? change : 0;
    const auto scaled = [&](double sample) {
      return (sample + growth * (sample - scale.low) - line.from) * line.slope + line.to;
    };
    reds[i] = scaled(red);
    greens[i] = scaled(green);
    blues[i] = scaled(blue);
  }
}

void render(const double* const planes[3], int plane_count, const double* heights, Scale scale,
            Line line, double* const out[3], int length) {
  if (plane_count == 3) {
    return render_color(planes, heights, scale, line, out[0], out[1], out[2], length);
  }
  const double* const samples = planes[0];
  double* __restrict const results = out[0];
  for (int i = 0; i < length; ++i) {
    const double unchanged = height_of(samples[i], scale);
    const double height = is_nan(heights[i]) ? unchanged : heights[i];
    results[i] = (height - line.from) * line.slope + line.to;
  }
}

}  // namespace

TW_DEFINE_KERNELS(TerrainKernels, terrain_kernels){measure, gamut_room, note_spent, gain_left,
                                                   copy,    orient,     mark_tight, render};

}  // namespace tonewright::core::TW_TARGET
