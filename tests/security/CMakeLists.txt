netwatt_tests(security netwatt_io netwatt_api)
