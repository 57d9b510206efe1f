tonewright_sources(pixels cpu_quota.cpp dispatch.cpp environment.cpp platform.cpp thread_pool.cpp)
