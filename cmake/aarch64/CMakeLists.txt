# The solver's layers and their tests alone, for scripts/test-aarch64 to cross-build.

cmake_minimum_required(VERSION 3.25)
project(netwatt_solver_alone LANGUAGES CXX)
cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(NETWATT_WERROR ON)
set(NETWATT_MPI OFF CACHE BOOL "")

include(${PROJECT_SOURCE_DIR}/cmake/Highs.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/Layers.cmake)
include(${PROJECT_SOURCE_DIR}/cmake/Mpi.cmake)
foreach(layer base parallel program solver)
  add_subdirectory(${PROJECT_SOURCE_DIR}/src/${layer} ${layer})
endforeach()

enable_testing()
set(NETWATT_TEST_SUITES solver highs)
add_subdirectory(${PROJECT_SOURCE_DIR}/tests tests)
