tonewright_sources(count.cpp extent.cpp survey.cpp)
