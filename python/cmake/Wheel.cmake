# What a wheel holds beside the Python sources: the module, the program in netwatt/bin, and in
# netwatt/lib/netwatt every library that they load, short of the C and C++ run time and zlib.

set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_target_properties(netwatt_python PROPERTIES EXPORT_COMPILE_COMMANDS ON)

set(private netwatt/lib/netwatt)
set_target_properties(netwatt_python PROPERTIES INSTALL_RPATH "$ORIGIN/lib/netwatt")
target_link_options(netwatt_python PRIVATE LINKER:--disable-new-dtags)
install(TARGETS netwatt_python LIBRARY DESTINATION netwatt)
install(FILES _netwatt_command.py DESTINATION .)

if(NETWATT_PREFIX)
  install(PROGRAMS $<TARGET_FILE:${program}> DESTINATION netwatt/bin)
  # The service stays out, since its network libraries need the system's security updates.
  install(DIRECTORY ${NETWATT_PREFIX}/lib/netwatt/ DESTINATION ${private} USE_SOURCE_PERMISSIONS
          PATTERN netwatt-service EXCLUDE)
else()
  install(TARGETS ${program} RUNTIME DESTINATION netwatt/bin)
  netwatt_install_highs(${private})
  netwatt_install_mpi(${private})
endif()

install(CODE "set(module [[$<TARGET_FILE:netwatt_python>]])
              set(program [[$<TARGET_FILE:${program}>]])
              set(destination \"\${CMAKE_INSTALL_PREFIX}/${private}\")")
install(SCRIPT ${CMAKE_CURRENT_LIST_DIR}/CopyLibraries.cmake)
