tonewright_sources(image.cpp levels.cpp ranges.cpp reader.cpp samples.cpp spans.cpp writer.cpp)
