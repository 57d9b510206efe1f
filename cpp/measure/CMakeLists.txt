tonewright_sources(census.cpp count.cpp extent.cpp measure.cpp outliers.cpp pixels.cpp refinement.cpp resolution.cpp survey.cpp)
