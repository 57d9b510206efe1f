tonewright_sources(canvas.cpp lookup.cpp map.cpp pipeline.cpp ramp.cpp segments.cpp)
