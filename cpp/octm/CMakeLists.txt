tonewright_sources(curves.cpp polish.cpp reach.cpp slope_solver.cpp)
tonewright_kernels(knapsack_kernels.cpp)
