netwatt_tests(policy netwatt_api netwatt_io)

find_package(Python3 REQUIRED COMPONENTS Interpreter)
add_test(NAME policy_program COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_program.py)
set_tests_properties(policy_program PROPERTIES ENVIRONMENT
                     "NETWATT=$<TARGET_FILE:netwatt_cli>;MPIEXEC=$<$<TARGET_EXISTS:netwatt_mpi>:${MPIEXEC_EXECUTABLE}>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cases;PYTHONDONTWRITEBYTECODE=1")
