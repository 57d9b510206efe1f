# A project of its own. Point CMAKE_PREFIX_PATH at where Tonewright is installed.
cmake_minimum_required(VERSION 3.18...4.1)
project(tonewright_examples LANGUAGES CXX)

find_package(tonewright 0.2 REQUIRED)

add_executable(camera camera.cpp)
target_link_libraries(camera PRIVATE tonewright::tonewright)
