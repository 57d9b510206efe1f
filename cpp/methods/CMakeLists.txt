tonewright_sources(automatic.cpp bit_planes.cpp equalize.cpp gated_equalize.cpp octm.cpp
                   segments.cpp smooth_curves.cpp stretch.cpp warp.cpp)
