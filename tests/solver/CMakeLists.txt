netwatt_tests(solver netwatt_solver)
