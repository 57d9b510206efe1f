tonewright_sources(mapping batch.cpp lookup.cpp map.cpp output_image.cpp pipeline.cpp ramp.cpp
  segments.cpp)
