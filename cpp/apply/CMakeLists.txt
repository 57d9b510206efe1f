tonewright_sources(lookup.cpp map.cpp)
