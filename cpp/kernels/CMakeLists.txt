tonewright_sources(half.cpp)
tonewright_kernels(byte_kernels.cpp colour_kernels.cpp count_kernels.cpp layout_kernels.cpp
                   mix_kernels.cpp real_kernels.cpp weight_kernels.cpp whole_kernels.cpp)
