tonewright_sources(adaptation.cpp curve.cpp histogram.cpp mixing.cpp origin.cpp)
