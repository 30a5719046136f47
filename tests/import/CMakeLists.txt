netwatt_tests(import netwatt netwatt_io)
target_compile_definitions(import_tests PRIVATE NETWORKS="${CMAKE_CURRENT_SOURCE_DIR}/networks")
