"""Programs in whole numbers, by HiGHS's branch and cut."""

import attrs
import numpy as np

from gsp_fast.compose import Context
from gsp_fast.model.arrays import Ints, array_field

from . import highs
from .program import LinearProgram

# The caller brings a good start, and these heuristics would spend most of the time on bettering it.
_HEURISTICS = ("rins", "rens", "root_reduced_cost", "feasibility_jump")
_SETTINGS = {"mip_rel_gap": 0.0} | {f"mip_heuristic_run_{name}": False for name in _HEURISTICS}


@attrs.frozen(kw_only=True)
class IntegerSolution:
    values: Ints = array_field()
    """Feasible only to a tolerance, so recheck them."""
    optimal: bool
    """HiGHS's own verdict, reached in floating point with no gap allowed. Nothing certifies it."""


def solve_integer(
    program: LinearProgram, context: Context, *, start: Ints, nodes: int
) -> IntegerSolution:
    """Improves on a feasible start, within so many nodes. Every column is a whole number."""
    row_scales = highs.scales_for(program.matrix, 0, len(program.row_lower))
    # Costs stay as they are, so that HiGHS can see when they are whole.
    solver = highs.load(program, row_scales, 1.0, context)
    columns = np.arange(len(start), dtype=np.int32)
    solver.changeColsIntegrality(len(columns), columns, np.ones(len(columns), np.uint8))
    for option, value in (_SETTINGS | {"mip_max_nodes": nodes}).items():
        solver.setOptionValue(option, value)
    solver.setSolution(len(columns), columns, start.astype(np.float64))
    status = highs.run(solver, context)
    context.count("milps")
    context.count("nodes", max(0, solver.getInfo().mip_node_count))
    found = solver.getSolution()
    if not found.value_valid:
        return IntegerSolution(values=start, optimal=False)
    values = np.round(found.col_value).astype(np.int64)
    return IntegerSolution(values=values, optimal=status == "kOptimal")
