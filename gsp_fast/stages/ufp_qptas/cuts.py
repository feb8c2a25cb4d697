"""Cuts that tighten the cover LP, edge by edge."""

from typing import Self

import attrs
import numpy as np

from gsp_fast.compose import Context
from gsp_fast.kernels.edge_cuts import CutRows, Point, separate_cuts
from gsp_fast.model.arrays import Flags, Floats, Ints, array_field

from ..lp_solve import SparseMatrix
from ..path import Path

# A round looks at no more pairs of an edge and a task on it, which bounds its time and memory.
_PAIRS_A_ROUND = 400_000


@attrs.frozen(kw_only=True)
class Cuts:
    """Rows over a path's tasks: `matrix @ copies >= needs`."""

    matrix: SparseMatrix
    needs: Floats = array_field()

    def __len__(self) -> int:
        return len(self.needs)

    def from_row(self, first: int) -> SparseMatrix:
        return attrs.evolve(self.matrix, rows=self.matrix.rows + first)

    def joined(self, other: Self) -> Self:
        matrix = self.matrix.joined(other.from_row(len(self)))
        return attrs.evolve(self, matrix=matrix, needs=np.concatenate((self.needs, other.needs)))

    def only(self, wanted: Flags) -> Self:
        old = self.matrix
        kept, numbers = wanted[old.rows], np.cumsum(wanted) - 1
        matrix = SparseMatrix.of((numbers[old.rows[kept]], old.columns[kept], old.values[kept]))
        return attrs.evolve(self, matrix=matrix, needs=self.needs[wanted])


NO_CUTS = Cuts(matrix=SparseMatrix.of(((), (), ())), needs=np.empty(0))


def violated_cuts(path: Path, lower: Ints, upper: Ints, copies: Floats, context: Context) -> Cuts:
    """Rows that every cover between the limits obeys, and the fractional copies do not."""
    tasks = np.flatnonzero(lower < upper)
    tasks = tasks[np.argsort(path.starts[tasks], kind="stable")]
    point = Point(
        starts=path.starts[tasks],
        ends=path.ends[tasks],
        sizes=path.sizes[tasks],
        spare=(upper - lower)[tasks],
        copies=(copies - lower)[tasks],
    )
    demand = path.demand - path.supply(lower)
    edges, pairs = _tightest_edges(point, demand)
    rows, columns, weights = np.empty((3, pairs + 1), np.int64)
    needs = np.empty(len(edges), np.int64)
    count, entries = separate_cuts(point, edges, demand, CutRows(rows, columns, weights, needs))
    rows, columns, weights = rows[:entries], tasks[columns[:entries]], weights[:entries]
    np.add.at(needs, rows, weights * lower[columns])
    context.count("cuts", count)
    return Cuts(
        matrix=SparseMatrix.of((rows, columns, weights)), needs=needs[:count].astype(np.float64)
    )


def _tightest_edges(point: Point, demand: Ints) -> tuple[Ints, int]:
    """Edges that would fall short if the copies were rounded down, and the tasks on them in all."""

    def levels(amounts: Floats) -> Floats:
        rises = np.bincount(point.starts, amounts, len(demand) + 1)
        return np.cumsum(rises - np.bincount(point.ends, amounts, len(demand) + 1))[:-1]

    short = np.flatnonzero(levels(point.sizes * np.floor(point.copies + 1e-9)) < demand)
    surplus = levels(point.sizes * point.copies) - demand
    short = short[np.argsort(surplus[short], kind="stable")]
    pairs = np.cumsum(levels(np.ones(len(point.sizes)))[short])
    affordable = np.searchsorted(pairs, _PAIRS_A_ROUND)
    return np.sort(short[:affordable]), int(pairs[:affordable].max(initial=0))
