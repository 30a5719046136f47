# MPI is optional. Where it is found, a small plug-in is built against it, and only a process that
# mpirun started loads that. So a plain run neither waits for MPI nor needs it.

option(NETWATT_MPI "Build the plug-in for runs under mpirun, if MPI is found" ON)
if(NETWATT_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX QUIET)
endif()

if(NETWATT_MPI AND MPI_CXX_FOUND)
  add_library(netwatt_mpi MODULE ${PROJECT_SOURCE_DIR}/src/mpi/plugin.cpp)
  target_include_directories(netwatt_mpi PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(netwatt_mpi PRIVATE MPI::MPI_CXX)
  set_target_properties(netwatt_mpi PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  netwatt_compile_options(netwatt_mpi)
endif()

# Tells `source`, a file of `target`, where the plug-in is built.
function(netwatt_use_mpi target source)
  set(path ${PROJECT_BINARY_DIR}/${CMAKE_SHARED_MODULE_PREFIX}netwatt_mpi${CMAKE_SHARED_MODULE_SUFFIX})
  set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS NETWATT_MPI_PLUGIN="${path}")
  if(TARGET netwatt_mpi)
    add_dependencies(${target} netwatt_mpi)
  endif()
endfunction()

# Installs the plug-in, if there is one, in a place where it is looked for: beside the program, or
# in ../lib/netwatt from there.
function(netwatt_install_mpi destination)
  if(TARGET netwatt_mpi)
    install(TARGETS netwatt_mpi LIBRARY DESTINATION ${destination} ${ARGN})
  endif()
endfunction()
