tonewright_sources(image.cpp levels.cpp ranges.cpp)
