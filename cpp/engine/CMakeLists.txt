tonewright_sources(engine.cpp)
