netwatt_tests(base netwatt_base)
