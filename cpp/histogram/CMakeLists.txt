tonewright_sources(histograms census.cpp count.cpp extent.cpp measure.cpp outliers.cpp passes.cpp
  percentiles.cpp pixels.cpp refinement.cpp resolution.cpp survey.cpp)
