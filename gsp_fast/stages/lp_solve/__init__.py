"""Linear programs, with vertices from HiGHS and bounds that do not rely on it."""

from .program import LinearProgram, SparseMatrix, dual_bound
from .simplex import Basis, LpSolution, WarmLp, solve_lp

__all__ = [
    "Basis",
    "LinearProgram",
    "LpSolution",
    "SparseMatrix",
    "WarmLp",
    "dual_bound",
    "solve_lp",
]
