tonewright_sources(mapping batch.cpp canvas.cpp lookup.cpp map.cpp pipeline.cpp ramp.cpp
  segments.cpp)
