# A project that uses netwatt: the installed one, or with -DNETWATT_SOURCE=FOLDER its sources.

cmake_minimum_required(VERSION 3.25)
project(compare_batteries LANGUAGES CXX)

if(NETWATT_SOURCE)
  add_subdirectory(${NETWATT_SOURCE} netwatt EXCLUDE_FROM_ALL)
else()
  find_package(netwatt 0.1 REQUIRED)
endif()

add_executable(compare_batteries main.cpp)
target_link_libraries(compare_batteries PRIVATE netwatt::netwatt)
