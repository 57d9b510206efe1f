tonewright_sources(batch.cpp engine.cpp spatial.cpp)
