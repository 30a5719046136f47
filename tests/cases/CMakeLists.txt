netwatt_script_tests(cases commands examples limits markets matrix step studies)
