tonewright_sources(window.cpp)
tonewright_kernels(slope_kernels.cpp window_kernels.cpp)
