tonewright_sources(pixels kernels/half.cpp)
tonewright_kernels(kernels/byte_kernels.cpp kernels/chroma_kernels.cpp kernels/color_kernels.cpp kernels/count_kernels.cpp
  kernels/design_kernels.cpp kernels/integer_kernels.cpp kernels/layout_kernels.cpp
  kernels/mix_kernels.cpp kernels/octave_kernels.cpp kernels/real_kernels.cpp kernels/weight_kernels.cpp)
