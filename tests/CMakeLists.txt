find_package(GTest REQUIRED)

# netwatt_tests(NAME target...) builds every source in the folder as the program NAME_tests.
function(netwatt_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  netwatt_compile_options(${name}_tests)
  # Optimising the tests themselves takes far longer than running them.
  target_compile_options(${name}_tests PRIVATE $<$<CONFIG:Release,Debug>:-O0>)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
