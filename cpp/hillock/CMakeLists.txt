tonewright_sources(basins.cpp hillock.cpp saddles.cpp tones.cpp tree.cpp)
tonewright_kernels(terrain_kernels.cpp)
