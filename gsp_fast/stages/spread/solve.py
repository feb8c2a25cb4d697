"""Solving the LP by adding columns and windows as they are needed."""

import math

import attrs
import numpy as np

from gsp_fast.compose import Context
from gsp_fast.model.arrays import Floats, Ints

from .columns import Assignment
from .master import Master, TooLargeError
from .pricing import price
from .program import SpreadLp, Vertex
from .windows import Windows

# With so few columns it is quicker to pool them all than to price them.
_FEW_COLUMNS = 600
_WINDOWS_A_ROUND = 200
_COLUMNS_A_ROUND = 2000
# The share of a job by which the simplex method may overload a window.
_FEASIBILITY = 1e-7


def solve_spread_lp(
    lp: SpreadLp, context: Context, *, ceiling: float, tolerance: float = 0.0
) -> Vertex:
    """A vertex whose charge is within `1 + tolerance` of the bound, unless that reaches `ceiling`.

    Costs above the ceiling are of no interest, so the bound is never higher unless it is infinite.
    """
    columns, firsts = lp.columns, lp.columns.firsts()
    charges = np.where(lp.allowed(), columns.charges, np.inf) if lp.spans else columns.charges
    # What each job pays in any case stays out of the LP, and so out of its rounding errors.
    bases = np.minimum.reduceat(charges, firsts[:-1])
    base = math.fsum(bases.tolist())
    if base >= ceiling:
        bound = math.inf if base == math.inf else ceiling
        return Vertex(lp=lp, bound=bound, assignment=Assignment.whole(columns[firsts[:-1]]))
    costs = charges - np.repeat(bases, np.diff(firsts))
    costs[costs > (ceiling - base) + 1e-9 * ceiling] = np.inf
    generation = _Generation(lp, firsts, costs, ceiling - base, context)
    generation.run(tolerance, base)
    return generation.vertex(min(ceiling, math.fsum([*bases.tolist(), generation.bound])))


class _Generation:
    """The state of one solve. Its costs and its bound leave out what each job pays in any case."""

    def __init__(
        self, lp: SpreadLp, firsts: Ints, costs: Floats, room: float, context: Context
    ) -> None:
        self.bound = 0.0
        self._lp, self._firsts, self._costs = lp, firsts, costs
        self._room, self._context = room, context
        self._usable = np.flatnonzero(costs < np.inf)
        places = np.searchsorted(self._usable, firsts)
        self._earliest, self._latest = self._usable[places[:-1]], self._usable[places[1:] - 1]
        too_early = np.add.reduceat(lp.columns.dues < lp.targets[lp.columns.jobs], firsts[:-1])
        self._used = np.clip(firsts[:-1] + too_early, self._earliest, self._latest)
        self._shares = np.ones(len(self._used))
        self._binding = lp.binding
        self._too_large = False

    def run(self, tolerance: float, base: float) -> None:
        # The latest columns load every window least, so this test is exact and needs no LP.
        if self._lp.overloaded(Assignment.whole(self._lp.columns[self._latest]))[0]:
            self.bound = math.inf
            return
        try:
            master = self._first_master()
            while not self._context.expired() and self._improve(master, tolerance, base):
                pass
        except TooLargeError:
            self._too_large = True

    def vertex(self, bound: float) -> Vertex:
        assignment = self._assignment()
        latest, targets = assignment.latest(), self._lp.targets.copy()
        targets[latest.jobs] = latest.dues
        lp = attrs.evolve(self._lp, targets=targets, pool=self._used, binding=self._binding)
        return Vertex(lp=lp, bound=bound, assignment=assignment, too_large=self._too_large)

    def _first_master(self) -> Master:
        lp, keys = self._lp, self._used
        movable = self._earliest[self._earliest < self._latest]
        longest = int(lp.columns.works[movable].max(initial=1))
        scale = min(self._room, float(self._costs[self._latest].sum())) / len(keys) / 100
        master = Master(lp, self._costs, keys, longest, scale or 1.0, self._context)
        pool = self._usable
        if len(pool) > _FEW_COLUMNS:
            near = np.clip(keys + np.arange(-1, 2)[:, None], self._earliest, self._latest)
            pool = np.union1d(near, lp.pool[self._costs[lp.pool] < np.inf])
        master.add_columns(pool[~master.pooled[pool]])
        master.add_windows(lp.binding)
        return master

    def _improve(self, master: Master, tolerance: float, base: float) -> bool:
        """Solves the master and enlarges it. Returns whether there was anything to add."""
        solution = master.solve()
        prices = master.prices(solution)
        infeasible = solution.status == "infeasible"
        # A ray is priced without costs: either no column can answer it, or some may.
        costs = np.where(self._costs < np.inf, 0.0, np.inf) if infeasible else self._costs
        bound, columns = price(
            self._lp, self._firsts, costs, master.pooled, master.windows, *prices
        )
        if bound > 0:
            self.bound = math.inf if infeasible else max(self.bound, bound)
        if self.bound >= self._room or self._context.expired():
            return False
        windows = Windows()
        if solution.values is not None:
            self._used, self._shares = master.shares(solution.values)
            self._binding = master.windows[prices[1] > 0]
            windows = self._missing_windows(master)
            cost = float((self._costs[self._used] * self._shares).sum())
            if cost - self.bound <= tolerance * (base + self.bound):
                columns = columns[:0]
        if windows:
            master.add_windows(windows)
        elif len(columns):
            master.add_columns(columns[:_COLUMNS_A_ROUND])
        return bool(windows or len(columns))

    def _missing_windows(self, master: Master) -> Windows:
        windows, excess = self._lp.overloaded(self._assignment())
        windows = windows[excess > _FEASIBILITY * master.scales(windows)].without(master.windows)
        return windows[np.arange(0, len(windows), len(windows) // _WINDOWS_A_ROUND + 1)]

    def _assignment(self) -> Assignment:
        return Assignment(columns=self._lp.columns[self._used], shares=self._shares)
