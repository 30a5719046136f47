find_package(CLI11 REQUIRED)
find_package(Threads REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(netwatt_commands OBJECT ${sources})
target_link_libraries(netwatt_commands PUBLIC netwatt fmt::fmt Threads::Threads PRIVATE CLI11::CLI11)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS
                                                NETWATT_VERSION="${PROJECT_VERSION}")
netwatt_compile_options(netwatt_commands)

# Two programs have these commands; live.hpp says why.
function(netwatt_program target name source)
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE ${ARGN} netwatt_commands)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY
                                                                 ${PROJECT_BINARY_DIR})
  netwatt_compile_options(${target})
endfunction()

netwatt_program(netwatt_cli netwatt live/hand_over.cpp)
if(NETWATT_SERVICE)
  netwatt_program(netwatt_service_cli netwatt-service live/linked.cpp netwatt_service)
endif()

# CLI11 is slow to optimise, and runs once. But not -O0: the linker would take this file's copies of
# std::string's functions for the whole program.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>
                                                        SKIP_UNITY_BUILD_INCLUSION ON)
