"""Branch and cut for small, crowded pieces, in which the path offers little structure to use."""

import numpy as np

from gsp_fast.compose import Context

from ..lp_solve import LinearProgram, SparseMatrix
from ..lp_solve.integer import solve_integer
from ..path import Path
from .parts import restrict, spread
from .pricing import Priced

# HiGHS's proof is accepted up to these numbers, where one unit of supply or of cost is far above
# its tolerances. Beyond them it only suggests covers.
_TRUSTED_SIZE, _TRUSTED_DEMAND, _TRUSTED_COST = 10**3, 10**5, 10**8
# It beats the dynamic programme on few tasks, with many copies on an edge and few edges in a row.
_MOST_TASKS, _FEWEST_CROSSING, _MOST_TASK_LENGTHS = 500, 20, 12


def branch_and_cut(priced: Priced, nodes: int, context: Context) -> Priced:
    """Hands the copies that are in doubt to HiGHS, for so many nodes, if they suit it."""
    best, part = priced.best, restrict(priced.best.path, *priced.viable_limits())
    if not _suits(part.path):
        return priced
    start = part.project(priced.taken)
    solution = solve_integer(_program(part.path), context, start=start, nodes=nodes)
    found = best.path.selection(part.lift(solution.values))
    # Its optimum must be a cover in exact arithmetic, and no dearer than one that we know.
    if solution.optimal and found.cost <= best.cost and _is_well_scaled(part.path, best.cost):
        context.count("milp_proofs")
        found = found.with_bound(found.cost)
    return priced.with_best(best.merged(found))


def _is_well_scaled(path: Path, cost: float) -> bool:
    largest = (path.sizes.max(), path.demand.max(), cost)
    return bool(np.all(np.less_equal(largest, (_TRUSTED_SIZE, _TRUSTED_DEMAND, _TRUSTED_COST))))


def _suits(path: Path) -> bool:
    lengths, edges = path.ends - path.starts, len(path.demand)
    return bool(
        0 < len(path) <= _MOST_TASKS
        and lengths @ np.log2(path.counts + 1) >= _FEWEST_CROSSING * edges
        and edges <= _MOST_TASK_LENGTHS * lengths.mean()
    )


def _program(path: Path) -> LinearProgram:
    """A row an edge, rather than the flow form: cuts come from the rows."""
    tasks, steps = spread(path.ends - path.starts)
    return LinearProgram(
        costs=path.costs,
        lower=np.zeros(len(path)),
        upper=path.counts.astype(np.float64),
        matrix=SparseMatrix.of((path.starts[tasks] + steps, tasks, path.sizes[tasks])),
        row_lower=path.demand.astype(np.float64),
        row_upper=np.full(len(path.demand), np.inf),
    )
