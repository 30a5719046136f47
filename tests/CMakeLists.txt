find_package(GTest REQUIRED)
# `make test` installs jsonschema and PyYAML into this environment.
find_program(NETWATT_TEST_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/.deps/test/bin REQUIRED)

# netwatt_tests(NAME target...) builds every source in the folder as the program NAME_tests.
function(netwatt_tests name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  netwatt_compile_options(${name}_tests)
  # Optimising the tests themselves takes far longer than running them.
  target_compile_options(${name}_tests PRIVATE $<$<CONFIG:Release,Debug>:-O0>)
  netwatt_precompile(${name}_tests tests <random> <gmock/gmock.h> <gtest/gtest.h>)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

# netwatt_script_tests([PREFIX text] NAME...) adds each test_NAME.py, which runs the program.
function(netwatt_script_tests)
  cmake_parse_arguments(PARSE_ARGV 0 arg "" "PREFIX" "")
  set(environment NETWATT=$<TARGET_FILE:netwatt_cli> NETWATT_SANITIZE=$<BOOL:${NETWATT_SANITIZE}>
                  MPIEXEC=$<$<TARGET_EXISTS:netwatt_mpi>:${MPIEXEC_EXECUTABLE}>
                  PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cases PYTHONDONTWRITEBYTECODE=1)
  foreach(name IN LISTS arg_UNPARSED_ARGUMENTS)
    add_test(NAME ${arg_PREFIX}${name}
             COMMAND ${NETWATT_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
    set_tests_properties(${arg_PREFIX}${name} PROPERTIES ENVIRONMENT "${environment}")
  endforeach()
endfunction()

if(NOT DEFINED NETWATT_TEST_SUITES)
  set(NETWATT_TEST_SUITES *)
endif()
list(TRANSFORM NETWATT_TEST_SUITES APPEND /CMakeLists.txt OUTPUT_VARIABLE patterns)
file(GLOB suites CONFIGURE_DEPENDS ${patterns})
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
