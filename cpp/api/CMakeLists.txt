tonewright_sources(api arrays.cpp curve_document.cpp curve_set.cpp fit_histogram.cpp layout.cpp
  operations.cpp options.cpp plan.cpp reference.cpp settings.cpp types.cpp)
if(TONEWRIGHT_PYTHON)
  return()
endif()

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# Static, unless BUILD_SHARED_LIBS is on.
add_library(tonewright calls.cpp cpp_interface.cpp curve_files.cpp ../runtime/files.cpp)
add_library(tonewright::tonewright ALIAS tonewright)
set_target_properties(tonewright PROPERTIES
  VERSION ${PROJECT_VERSION}
  SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
)
target_compile_features(tonewright PUBLIC cxx_std_17)
target_include_directories(tonewright PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include>)
target_link_libraries(tonewright PRIVATE $<BUILD_INTERFACE:tonewright_core> Threads::Threads)
if(BUILD_SHARED_LIBS AND WIN32)
  target_compile_definitions(tonewright PRIVATE "TONEWRIGHT_EXPORT=__declspec(dllexport)")
elseif(BUILD_SHARED_LIBS)
  target_compile_definitions(tonewright PRIVATE
                             "TONEWRIGHT_EXPORT=__attribute__((visibility(\"default\")))")
endif()

# Only its headers are used, so programs that link the library do not need it.
find_package(nlohmann_json 3.9 QUIET)
if(nlohmann_json_FOUND)
  target_link_libraries(tonewright PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
  target_compile_definitions(tonewright PRIVATE TW_HAS_JSON)
else()
  message(STATUS "Tonewright cannot load or save curves, since nlohmann/json was not found")
endif()

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/tonewright)
write_basic_package_version_file(tonewright-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS tonewright EXPORT tonewright-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ../include/tonewright TYPE INCLUDE)
install(EXPORT tonewright-targets NAMESPACE tonewright:: DESTINATION ${package})
install(FILES tonewright-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/tonewright-config-version.cmake
        DESTINATION ${package})
