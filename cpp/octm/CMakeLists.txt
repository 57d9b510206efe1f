tonewright_sources(curves.cpp polish.cpp slope_solver.cpp tones.cpp)
tonewright_kernels(knapsack_kernels.cpp)
