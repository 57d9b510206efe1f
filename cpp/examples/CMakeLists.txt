# A project of its own. Point CMAKE_PREFIX_PATH at where Tonewright is installed.
cmake_minimum_required(VERSION 3.18...4.1)
project(tonewright_examples LANGUAGES CXX)

find_package(tonewright 0.3 REQUIRED)

# It was written for the 0.2 header, and stays unedited to show that such programs still compile.
add_executable(camera camera.cpp)
target_link_libraries(camera PRIVATE tonewright::tonewright)
