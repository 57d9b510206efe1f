tonewright_sources(dispatch.cpp thread_pool.cpp)
