// The questions that measuring asks of one group of planes. Each takes one pass over the pixels.
//
// The answers for the chunks of an image merge into exactly the answer for the whole, so an image
// that is not in memory can give them too.
#pragma once

#include "histogram/census.hpp"
#include "histogram/count.hpp"

namespace tonewright::core {

class Pixels {
 public:
  virtual ~Pixels() = default;
  virtual Range extent() = 0;
  virtual Census list_ends() = 0;
  virtual Census list_tones() = 0;
  virtual Census survey_floats() = 0;
  virtual Census bin_tones(const Levels& levels) = 0;
  virtual Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) = 0;

  // As list_tones, but with the bins of only a few scattered pixels. It never changes a result, and
  // is left unanswered where it would save no time.
  virtual std::optional<Census> glance() { return std::nullopt; }
};

class ImagePixels final : public Pixels {
 public:
  ImagePixels(const Image& image, int64_t group)
      : image_(image), group_(group), extent_(image.assumed) {}

  Range extent() override;
  Census list_ends() override;
  Census list_tones() override;
  Census survey_floats() override;
  Census bin_tones(const Levels& levels) override;
  Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) override;
  std::optional<Census> glance() override;

 private:
  std::vector<Source> sources(bool positions_matter) const;

  const Image& image_;
  int64_t group_;
  std::optional<Range> extent_;
};

}  // namespace tonewright::core
