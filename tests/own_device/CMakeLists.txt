add_executable(electrolyser ${PROJECT_SOURCE_DIR}/examples/own_device/electrolyser.cpp)
target_link_libraries(electrolyser PRIVATE netwatt::netwatt)
netwatt_compile_options(electrolyser)
add_test(NAME own_device COMMAND electrolyser)
set_tests_properties(own_device PROPERTIES PASS_REGULAR_EXPRESSION
                                           "optimal, cost 25, power 150 0 0 50\n")
