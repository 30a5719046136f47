netwatt_tests(ties netwatt_api)
