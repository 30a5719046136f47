netwatt_tests(stress netwatt_api)
