tonewright_sources(image.cpp levels.cpp ranges.cpp reader.cpp writer.cpp)
