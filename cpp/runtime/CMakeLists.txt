tonewright_sources(dispatch.cpp platform.cpp thread_pool.cpp)
