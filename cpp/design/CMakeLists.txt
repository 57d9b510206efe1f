tonewright_kernels(design_kernels.cpp)
tonewright_sources(designer.cpp percentiles.cpp slope_limit.cpp smooth.cpp sparse_tiles.cpp
                   spline.cpp tone_distribution.cpp veil.cpp warp.cpp)
