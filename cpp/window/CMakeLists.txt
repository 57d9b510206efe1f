tonewright_sources(window.cpp)
tonewright_kernels(window_kernels.cpp)
