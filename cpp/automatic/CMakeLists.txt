tonewright_sources(choice.cpp ground.cpp picture.cpp summary.cpp)
