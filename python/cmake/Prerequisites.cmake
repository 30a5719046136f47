# Names all the Debian packages that the build lacks at once, before CMake stops at the first.

option(NETWATT_CHECK_PACKAGES "Stop if a Debian package that the build needs is missing" ON)
find_program(DPKG_QUERY dpkg-query)
if(NOT NETWATT_CHECK_PACKAGES OR NOT DPKG_QUERY)
  return()
endif()

file(READ ${CMAKE_CURRENT_LIST_DIR}/../../scripts/packages.txt packages)
string(REGEX MATCH "\\[build\\]\n[^[]*" packages "${packages}")
string(REGEX MATCHALL "[a-z0-9.+-]+-dev" packages "${packages}")
# A Python that is not Debian's has its own headers.
if(EXISTS "${Python_INCLUDE_DIR}/Python.h")
  list(REMOVE_ITEM packages python3-dev)
endif()
find_program(ANY_COMPILER NAMES c++ g++ clang++)
if(NOT ANY_COMPILER AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  list(PREPEND packages g++)
endif()

set(missing "")
foreach(package IN LISTS packages)
  execute_process(COMMAND ${DPKG_QUERY} --status ${package} OUTPUT_VARIABLE status ERROR_QUIET)
  if(NOT status MATCHES "ok installed")
    string(APPEND missing " ${package}")
  endif()
endforeach()
if(missing)
  message(FATAL_ERROR
    "netwatt cannot be built without these packages. Install them as root, then try again:\n"
    "  apt-get update && apt-get install --no-install-recommends${missing}\n"
    "If you have them from elsewhere, set CMAKE_ARGS=-DNETWATT_CHECK_PACKAGES=OFF.")
endif()
