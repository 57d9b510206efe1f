foreach(name pool targets)
  add_executable(check_${name} ${name}.cpp)
  target_link_libraries(check_${name} PRIVATE tonewright_core)
endforeach()
