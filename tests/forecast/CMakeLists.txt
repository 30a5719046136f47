netwatt_tests(forecast netwatt_api)
