"""Every module here is a workload, named after its file.

The first line of its docstring is its heading, and its function `run(bench: Bench)` yields a
`Comparison` or a `Figure` for each thing that it measures.
"""
