netwatt_tests(network netwatt_api)
