tonewright_sources(irregular_samples.cpp)
tonewright_kernels(byte_kernels.cpp colour_kernels.cpp count_kernels.cpp real_kernels.cpp weight_kernels.cpp)
