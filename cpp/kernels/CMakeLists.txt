tonewright_kernels(byte_kernels.cpp)
