tonewright_sources(curves.cpp elimination.cpp interior_point.cpp normal_equations.cpp polish.cpp
                   program.cpp reach.cpp slope_solver.cpp whole_steps.cpp)
tonewright_kernels(knapsack_kernels.cpp panel_kernels.cpp)
