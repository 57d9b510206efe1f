tonewright_sources(cpu_quota.cpp dispatch.cpp environment.cpp thread_pool.cpp)
# By itself, to keep the macros of windows.h from the other files.
target_sources(tonewright_common PRIVATE platform.cpp)
