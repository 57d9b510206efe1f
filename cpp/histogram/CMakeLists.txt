tonewright_sources(pixels coarse_histogram.cpp count.cpp default_range.cpp extent.cpp measure.cpp
  outliers.cpp passes.cpp percentiles.cpp pixels.cpp refinement.cpp resolution.cpp sparse_histogram.cpp)
