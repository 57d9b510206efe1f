foreach(name pool targets)
  add_executable(check_${name} ${name}.cpp)
  target_link_libraries(check_${name} PRIVATE tonewright_core)
endforeach()

if(NOT TONEWRIGHT_PYTHON)
  add_executable(driver driver.cpp)
  target_link_libraries(driver PRIVATE tonewright::tonewright)
endif()
