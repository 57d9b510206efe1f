tonewright_sources(pixels adaptation.cpp check.cpp curve.cpp histogram.cpp image/image.cpp
  image/reader.cpp image/samples.cpp image/spans.cpp image/writer.cpp levels.cpp mixing.cpp
  origin.cpp ranges.cpp value.cpp)
