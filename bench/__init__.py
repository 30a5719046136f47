"""Benchmarks of netwatt against other solvers. Run them with `make bench`."""
