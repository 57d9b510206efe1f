#include "methods/local/local_kernels.hpp"

#include "simd/kernels/arithmetic.hpp"
#include "simd/kernels/color_kernels.hpp"

namespace tonewright::core::TW_TARGET {
namespace {

// Dividing by less would turn noise into blotches.
constexpr float least_transmission = 0.3F, darkest_paper = 0.02F;

float unit(float value) { return clamp(value, 0.0F, 1.0F); }

float luma_at(const Colors& run, int i) {
  return luma_of<float>(run.planes[0][i], run.planes[1][i], run.planes[2][i], run.weights);
}

template <class Real>
void to_fractions(const Real* samples, Real low, Real span, float* __restrict fractions,
                  int length) {
  for (int i = 0; i < length; ++i)
    fractions[i] = float(clamp<Real>((samples[i] - low) / span, 0, 1));
}

template <class Real>
void from_fractions(const float* fractions, const Real* samples, const Mixing<Real>& mixing,
                    Real* out, int length) {
  const Mixing<Real> how = mixing;
  const Real span = how.high - how.low, in_span = how.in_high - how.in_low;
  const auto run = [&](auto carried) {
    TW_INDEPENDENT_ITERATIONS
    for (int i = 0; i < length; ++i) {
      const Real sample = samples[i], painted = how.low + span * Real(fractions[i]);
      const Real given = carried(clamp(sample, how.in_low, how.in_high));
      const Real mixed = (1 - how.amount) * given + how.amount * painted;
      out[i] = clamp(is_finite(sample) ? mixed : sample, how.low, how.high);
    }
  };
  // Within one range, an amount of 0 must give back every bit.
  if (how.low == how.in_low && how.high == how.in_high) return run([](Real tone) { return tone; });
  run([&](Real tone) { return how.low + span * ((tone - how.in_low) / in_span); });
}

template <class Operation>
void fold(const float* const* rows, int count, float* __restrict out, int64_t length,
          Operation operation) {
  std::memcpy(out, rows[0], length * sizeof(float));
  for (int k = 1; k < count; ++k) {
    const float* const row = rows[k];
    for (int64_t i = 0; i < length; ++i) out[i] = operation(out[i], row[i]);
  }
}

void combine(const float* const* rows, int count, Combining how, float* out, int64_t length) {
  if (how == Combining::sum)
    return fold(rows, count, out, length, [](float a, float b) { return a + b; });
  if (how == Combining::least)
    return fold(rows, count, out, length, [](float a, float b) { return lesser(a, b); });
  fold(rows, count, out, length, [](float a, float b) { return greater(a, b); });
}

void interpolate(const float* from, const float* to, float part, float* __restrict out,
                 int length) {
  for (int i = 0; i < length; ++i) out[i] = from[i] + part * (to[i] - from[i]);
}

void read_between(const float* values, const int32_t* places, const float* parts,
                  float* __restrict out, int length) {
  // Only the fetching cannot be vectorised, so it has a loop of its own.
  alignas(64) float ends[2 * local_run];
  TW_UNROLL(4)
  for (int64_t i = 0; i < length; ++i)
    std::memcpy(ends + 2 * i, values + places[i], 2 * sizeof(float));
  for (int64_t i = 0; i < length; ++i)
    out[i] = ends[2 * i] + parts[i] * (ends[2 * i + 1] - ends[2 * i]);
}

template <class Weight>
void add_weighted(const Colors& run, float (*sums)[local_run], int length, Weight weight_at) {
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    const float weight = weight_at(i), tone = luma_at(run, i);
    for (int c = 0; c < 3; ++c) sums[c][i] += weight * run.planes[c][i];
    sums[3][i] += weight * tone * tone;
    sums[4][i] += weight;
  }
}

void add_moments(const Colors& run, const uint8_t* valid, float (*sums)[local_run], int length) {
  if (valid) return add_weighted(run, sums, length, [valid](int i) { return float(valid[i]); });
  add_weighted(run, sums, length, [](int) { return 1.0F; });
}

void add_cells(const float* values, int cell, const float* weights, float* __restrict out,
               int count) {
  const auto add = [&](int side) {
    for (int i = 0; i < count; ++i) {
      float sum = 0;
      for (int k = 0; k < side; ++k) sum += values[i * side + k];
      out[i] = sum;
    }
  };
  // The smallest cells are the most, and a constant lets the compiler vectorise them.
  if (cell == 2) {
    add(2);
  } else if (cell == 3) {
    add(3);
  } else {
    add(cell);
  }
  for (int i = 0; weights && i < count; ++i) out[i] /= greater(weights[i], 1.0F);
}

void luma(const Colors& run, float* __restrict lumas, int length) {
  for (int i = 0; i < length; ++i) lumas[i] = luma_at(run, i);
}

void denoise(Colors& run, const LineRun lines[3], float amount, int length) {
  const LineRun grey = lines[0], reds = lines[1], blues = lines[2];
  const auto red_weight = float(run.weights.red), blue_weight = float(run.weights.blue);
  const auto green_weight = float(1 - run.weights.red - run.weights.blue);
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    const float tone = grey.slopes[i] * luma_at(run, i) + grey.heights[i];
    const float red = reds.slopes[i] * tone + reds.heights[i];
    const float blue = blues.slopes[i] * tone + blues.heights[i];
    const float green = (red_weight * red + blue_weight * blue) * (-1 / green_weight);
    const float offsets[3] = {red, green, blue};
    for (int c = 0; c < 3; ++c)
      run.planes[c][i] = unit(run.planes[c][i] + amount * (tone + offsets[c] - run.planes[c][i]));
  }
}

void balance(Colors& run, const Balance& given, int length) {
  const Balance how = given;
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    const float tone = luma_at(run, i);
    for (int c = 0; c < 3; ++c)
      run.planes[c][i] =
          unit(how.gains[c] * run.planes[c][i] + how.lumas[c] * tone + how.offsets[c]);
  }
}

void dehaze(Colors& run, const LineRun& haze, float airlight, float most, int length) {
  const LineRun line = haze;
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    const float tone = luma_at(run, i);
    const float light = lesser(line.slopes[i] * tone + line.heights[i], most * tone);
    const float gain = airlight / clamp(airlight - light, least_transmission * airlight, airlight);
    for (int c = 0; c < 3; ++c)
      run.planes[c][i] = unit(airlight + gain * (run.planes[c][i] - airlight));
  }
}

void surroundings(const float* lumas, const LineRun& line, float* __restrict roots, int length) {
  for (int i = 0; i < length; ++i)
    roots[i] = line.slopes[i] * square_root(unit(lumas[i])) + line.heights[i];
}

void look_up(const float* table, const float* tones, float* out, int length) {
  alignas(64) int32_t pieces[local_run];
  alignas(64) float parts[local_run];
  for (int i = 0; i < length; ++i) {
    const float place = unit(tones[i]) * table_pieces;
    pieces[i] = static_cast<int32_t>(place);
    parts[i] = place - float(pieces[i]);
  }
  read_between(table, pieces, parts, out, length);
}

void expose(float* __restrict tones, const float* gains, int length) {
  for (int i = 0; i < length; ++i) {
    const float tone = tones[i];
    tones[i] = unit(tone * gains[i] / (1 + greater(gains[i] - 1, 0.0F) * tone * tone));
  }
}

void divide(Colors& run, const float* const paper[3], int length) {
  for (int c = 0; c < 3; ++c) {
    const float* const light = paper[c];
    for (int i = 0; i < length; ++i) run.planes[c][i] /= greater(light[i], darkest_paper);
  }
}

void ink(Colors& run, const float* pictures, const InkLevels& levels, int length) {
  const float black = levels.black, gain = 1 / (levels.white - black);
  const float tinted = levels.tinted, keeping = 1 / (levels.colored - tinted);
  TW_INDEPENDENT_ITERATIONS
  for (int i = 0; i < length; ++i) {
    const float grey = unit((luma_at(run, i) - black) * gain);
    const float rgb[3] = {unit(run.planes[0][i]), unit(run.planes[1][i]), unit(run.planes[2][i])};
    const float chroma =
        greater(rgb[0], greater(rgb[1], rgb[2])) - lesser(rgb[0], lesser(rgb[1], rgb[2]));
    const float kept = greater(pictures[i], unit((chroma - tinted) * keeping));
    for (int c = 0; c < 3; ++c) run.planes[c][i] = grey + kept * (rgb[c] - grey);
  }
}

}  // namespace

TW_DEFINE_KERNELS(LocalKernels, local_kernels){{to_fractions<float>, from_fractions<float>},
                                               {to_fractions<double>, from_fractions<double>},
                                               combine,
                                               interpolate,
                                               read_between,
                                               add_moments,
                                               add_cells,
                                               luma,
                                               denoise,
                                               balance,
                                               dehaze,
                                               surroundings,
                                               look_up,
                                               expose,
                                               divide,
                                               ink};

}  // namespace tonewright::core::TW_TARGET
