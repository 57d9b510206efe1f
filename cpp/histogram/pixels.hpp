// The questions that measuring asks of one group of planes. Each takes one pass over the pixels.
//
// The answers for the chunks of an image merge into exactly the answer for the whole, so an image
// that is not in memory can give them too.
#pragma once

#include "histogram/count.hpp"
#include "histogram/sparse_histogram.hpp"

namespace tonewright::core {

class Pixels {
 public:
  virtual ~Pixels() = default;
  virtual Range extent() = 0;
  virtual SparseHistogram list_ends() = 0;
  virtual SparseHistogram list_tones() = 0;
  virtual SparseHistogram bin_floats() = 0;
  virtual SparseHistogram bin_tones(const Levels& levels) = 0;
  virtual Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) = 0;

  // As list_tones, or for floats as bin_tones, but of only a few scattered pixels. It never changes
  // a result, and is left unanswered where it would save no time.
  virtual std::optional<SparseHistogram> subsample() { return std::nullopt; }
};

class ImagePixels final : public Pixels {
 public:
  ImagePixels(const Image& image, int64_t group)
      : image_(image), group_(group), extent_(image.assumed) {}

  Range extent() override;
  SparseHistogram list_ends() override;
  SparseHistogram list_tones() override;
  SparseHistogram bin_floats() override;
  SparseHistogram bin_tones(const Levels& levels) override;
  Tallies count(const Levels& levels, const Grid& grid, const Statistic& statistic) override;
  std::optional<SparseHistogram> subsample() override;

 private:
  std::vector<Source> sources(bool positions_matter) const;

  const Image& image_;
  int64_t group_;
  std::optional<Range> extent_;
};

}  // namespace tonewright::core
