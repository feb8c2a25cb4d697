"""One module a suite. Each has a docstring and `run(bench)`."""
