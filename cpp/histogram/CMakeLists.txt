tonewright_sources(pixels coarse_histogram.cpp count.cpp default_range.cpp extent.cpp lattice_counts.cpp light.cpp measure.cpp
  outliers.cpp passes.cpp percentiles.cpp pixels.cpp refinement.cpp resolution.cpp smooth.cpp sparse_histogram.cpp word_counter.cpp)
