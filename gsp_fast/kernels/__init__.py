"""The hot loops: numba functions on plain arrays."""
