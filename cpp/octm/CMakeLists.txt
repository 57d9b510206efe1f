tonewright_sources(curves.cpp polish.cpp slope_solver.cpp tones.cpp)
