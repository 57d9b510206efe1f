tonewright_sources(others opencv_clahe.cpp opencv_equalize.cpp skimage_clahe.cpp)
tonewright_kernels(compat_kernels.cpp)
