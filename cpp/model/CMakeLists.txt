tonewright_sources(adaptation.cpp curve.cpp histogram.cpp origin.cpp)
