netwatt_tests(report netwatt_report)

# `make test` installs jsonschema and PyYAML into this environment.
find_program(NETWATT_TEST_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/.deps/test/bin REQUIRED)
set(environment NETWATT=$<TARGET_FILE:netwatt_cli> PYTHONDONTWRITEBYTECODE=1
                PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cases)
foreach(suite page terminal schema)
  add_test(NAME ${suite} COMMAND ${NETWATT_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_${suite}.py)
  set_tests_properties(${suite} PROPERTIES ENVIRONMENT "${environment}")
endforeach()
