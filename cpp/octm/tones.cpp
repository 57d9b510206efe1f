#include "octm/tones.hpp"

#include <algorithm>
#include <limits>
#include <memory>

#include "image/reader.hpp"

namespace tonewright {

void read_tones(const Source& source, double* tones) {
  constexpr double left_out = std::numeric_limits<double>::quiet_NaN();
  const auto reader = std::make_unique<Reader<double>>(source, Infinities::invalid);
  const auto [slices, rows, columns] = source.pixels.shape;
  for (int64_t row = 0; row < slices * rows; ++row) {
    for (int64_t x = 0; x < columns; x += run_length<double>) {
      const auto length = static_cast<int>(std::min<int64_t>(columns - x, run_length<double>));
      const Run<double> run = reader->read(row / rows, row % rows, x, length);
      for (int i = 0; i < length; ++i) {
        *tones++ = run.valid == nullptr || run.valid[i] != 0 ? run.tones[i] : left_out;
      }
    }
  }
}

}  // namespace tonewright
