// Equalization, CLAHE, scaling and histograms with the arithmetic of OpenCV on x86-64.
#pragma once

#include <optional>

#include "compat/tile_counter.hpp"
#include "core/image/view.hpp"

namespace tonewright::core::compat {

// Both views hold bytes and are not empty. They may be the same.
void opencv_equalize(const View& in, const View& out);

struct ClaheSettings {
  double clip_limit;
  int64_t columns, rows;  // of tiles; positive
  int shift;              // from 0 to the bits of a pixel
};

// For uint8_t and uint16_t. The planes are not empty and do not overlap.
template <class Pixel>
void opencv_clahe(const Plane<const Pixel>& in, const ClaheSettings& settings,
                  const Plane<Pixel>& out);

// Those of 8 and 16 bits but float16, int32, float32 and float64.
bool is_classic_type(PixelType type);

// Each view of these two has one channel, of a classic type. They may be the same.
// |in * factor + offset|, as bytes.
void opencv_scale_magnitude(const View& in, double factor, double offset, const View& out);
// Takes the least sample to `low` and the greatest to `high`.
void opencv_normalize(const View& in, double low, double high, const View& out);

struct HistogramSettings {
  int64_t channel;
  int bins;
  float low, high;  // the bins end just under `high`
  // From version 5 on, 16-bit samples without a mask find their bins in single precision.
  bool has_single_words;
};

// For uint8, uint16 and float32.
void opencv_histogram(const View& in, const std::optional<View>& mask,
                      const HistogramSettings& settings, float* counts);

}  // namespace tonewright::core::compat
