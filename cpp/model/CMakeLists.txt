tonewright_sources(curve.cpp histogram.cpp origin.cpp)
