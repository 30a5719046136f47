netwatt_tests(control netwatt_api)
