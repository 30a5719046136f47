netwatt_script_tests(cases commands examples limits markets matrix sizes step studies tariffs)
