# Installs tonewright.pc. Its paths start from its own folder, so the installed tree can be moved.
if(IS_ABSOLUTE "${CMAKE_INSTALL_LIBDIR}")
  set(pc_prefix "${CMAKE_INSTALL_PREFIX}")
else()
  file(RELATIVE_PATH up "/prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig" /prefix)
  string(REGEX REPLACE "/$" "" pc_prefix "\${pcfiledir}/${up}")
endif()
foreach(folder LIBDIR INCLUDEDIR)
  set(pc_${folder} "${CMAKE_INSTALL_${folder}}")
  if(NOT IS_ABSOLUTE "${pc_${folder}}")
    string(PREPEND pc_${folder} "\${prefix}/")
  endif()
endforeach()

list(TRANSFORM cxx_runtime PREPEND -l OUTPUT_VARIABLE flags)
list(APPEND flags ${CMAKE_THREAD_LIBS_INIT})
list(JOIN flags " " pc_runtime_flags)
# Where the only library is static, a caller who leaves out --static needs them too.
if(NOT BUILD_SHARED_LIBS)
  set(pc_static_flags "${pc_runtime_flags}")
endif()

configure_file(tonewright.pc.in tonewright.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/tonewright.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
