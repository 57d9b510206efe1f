tonewright_sources(asinh.cpp automatic.cpp between.cpp bit_planes.cpp equalize.cpp gated_equalize.cpp
                   midtone.cpp octm.cpp segments.cpp smooth_curves.cpp stretch.cpp warp.cpp zscale.cpp)
