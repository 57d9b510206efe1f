// Shows a dim 12-bit camera frame, whose rows are padded, on an 8-bit display.
// Writes before.pgm, clahe.pgm and steady.pgm in the current folder.
#include <cmath>
#include <cstdint>
#include <exception>
#include <fstream>
#include <iostream>
#include <string>
#include <tonewright/tonewright.hpp>
#include <vector>

namespace tw = tonewright;

namespace {

constexpr int rows = 480, columns = 650;
// Camera drivers often start each row at a multiple of 64 bytes.
constexpr int row_bytes = (columns * 2 + 63) / 64 * 64;

// In place of a camera: faint rings under a lamp on the right. The padding holds junk.
std::vector<std::uint16_t> grab_frame(int moment) {
  std::vector<std::uint16_t> buffer(rows * row_bytes / 2, 0xffff);
  for (int y = 0; y < rows; ++y) {
    for (int x = 0; x < columns; ++x) {
      const double ring = std::sin(std::hypot(x - 300 - moment, y - 240) / 6);
      buffer[y * row_bytes / 2 + x] = static_cast<std::uint16_t>(200 + 0.9 * x + 14 * ring);
    }
  }
  return buffer;
}

void save(const std::vector<std::uint8_t>& pixels, const std::string& name) {
  std::ofstream file;
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file.open(name, std::ios::binary);
  file << "P5\n" << columns << ' ' << rows << "\n255\n";
  file.write(reinterpret_cast<const char*>(pixels.data()), std::streamsize{rows} * columns);
  file.close();
  std::cout << "wrote " << name << '\n';
}

void show_frames() {
  const std::vector<std::uint16_t> buffer = grab_frame(0);
  const tw::ConstView frame(buffer.data(), rows, columns, 1, row_bytes);
  std::vector<std::uint8_t> pixels(rows * columns);
  const tw::View screen{pixels.data(), pixels.size() / columns, columns};

  // A curve made of values: the straight line from 12 bits to 8.
  tw::Options twelve_bits;
  twelve_bits.bits = 12;
  tw::Curve({0, 1}).apply(frame, screen, twelve_bits);
  save(pixels, "before.pgm");

  // One call measures, enhances and converts.
  tw::Clahe strong;
  strong.clip_limit = 6;
  tw::clahe(frame, screen, strong);
  save(pixels, "clahe.pgm");

  // A curve that is fitted once does not flicker, and is quicker to apply.
  const tw::Curve curve = tw::Curve::fit(frame, tw::Stretch{}, {}, tw::PixelType::uint8);
  for (int moment = 1; moment <= 30; ++moment) {
    const std::vector<std::uint16_t> next = grab_frame(moment);
    curve.apply({next.data(), rows, columns, 1, row_bytes}, screen);
  }
  save(pixels, "steady.pgm");
}

}  // namespace

int main() {
  try {
    show_frames();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
