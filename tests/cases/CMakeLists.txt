netwatt_script_tests(cases commands examples limits markets matrix sessions sizes step studies tariffs)
