tonewright_sources(levels.cpp)
