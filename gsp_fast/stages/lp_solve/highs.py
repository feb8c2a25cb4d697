"""A quiet HiGHS that holds a scaled copy of a program and stops when the run does."""

from typing import Any

import numpy as np

from gsp_fast.compose import Context
from gsp_fast.model.arrays import Floats, Ints

from .program import LinearProgram, SparseMatrix

# HiGHS loses its footing when costs span more than this. Its copy is capped; bounds use ours.
_DEAREST = 1e9


def load(program: LinearProgram, row_scales: Floats, cost_scale: float, context: Context) -> Any:
    """A solver for the program with its rows multiplied, and its costs divided, by the scales."""
    import highspy  # Here, so that runs without an LP do not pay for the import.

    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.setOptionValue("small_matrix_value", 1e-12)
    solver.setOptionValue("random_seed", context.options.seed % 2**31)

    def interrupt(event: Any) -> None:
        # Python also gets to run its Ctrl-C handler here.
        event.interrupt(context.expired())

    for callback in (solver.cbSimplexInterrupt, solver.cbIpmInterrupt, solver.cbMipInterrupt):
        callback.subscribe(interrupt)
    none = np.empty(0, np.int32)
    lower, upper = program.row_lower * row_scales, program.row_upper * row_scales
    solver.addRows(len(lower), lower, upper, 0, np.zeros(len(lower), np.int32), none, np.empty(0))
    add_columns(solver, program, program.matrix, 0, row_scales, cost_scale)
    return solver


def add_columns(
    solver: Any,
    program: LinearProgram,
    entries: SparseMatrix,
    first: int,
    row_scales: Floats,
    cost_scale: float,
) -> None:
    """Passes on the program's columns from `first`, whose entries are given."""
    count = len(program.costs) - first
    values = entries.values * row_scales[entries.rows]
    costs = np.clip(program.costs[first:] / cost_scale, -_DEAREST, _DEAREST)
    packed = compress(entries.columns - first, entries.rows, values, count)
    solver.addCols(count, costs, program.lower[first:], program.upper[first:], *packed)


def compress(major: Ints, minor: Ints, values: Floats, count: int) -> tuple[Any, ...]:
    """Entries in the compressed form that HiGHS takes: their number, starts, indices, values."""
    order = np.argsort(major, kind="stable")
    starts = np.searchsorted(major[order], np.arange(count)).astype(np.int32)
    return len(values), starts, minor[order].astype(np.int32), values[order]


def scales_for(entries: SparseMatrix, first: int, count: int) -> Floats:
    """For each of `count` rows from `first`, the power of two that brings its top entry near 1."""
    largest = np.zeros(count)
    np.maximum.at(largest, entries.rows - first, abs(entries.values))
    return np.ldexp(1.0, -np.frexp(largest)[1])


def typical_cost(costs: Floats) -> float:
    magnitudes = abs(costs[costs != 0])
    return float(np.median(magnitudes)) if len(magnitudes) else 1.0


def run(solver: Any, context: Context) -> str:
    """Runs for no longer than the time left, and returns the name of the model's status."""
    solver.setOptionValue("time_limit", solver.getRunTime() + context.remaining())
    solver.run()
    return str(solver.getModelStatus().name)
