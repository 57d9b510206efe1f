tonewright_sources(compat opencv_clahe.cpp opencv_equalize.cpp opencv_histogram.cpp opencv_scale.cpp
  planes.cpp skimage_clahe.cpp skimage_value.cpp tensors.cpp)
tonewright_kernels(compat_kernels.cpp sample_kernels.cpp)
