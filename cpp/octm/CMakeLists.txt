tonewright_sources(slope_solver.cpp curves.cpp)
