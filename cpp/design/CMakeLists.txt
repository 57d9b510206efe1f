tonewright_kernels(equalize_kernels.cpp)
tonewright_sources(smooth.cpp spline.cpp tone_distribution.cpp warp.cpp)
