netwatt_tests(base netwatt_parallel)
