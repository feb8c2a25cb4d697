"""How the open jobs respond to prices, and the bound that follows.

Under any prices, the least payments of a block's jobs, less the rent of all its time, are at
most its optimum: a schedule buys each tick exactly once.
"""

from typing import NamedTuple

import numpy as np

from gsp_fast.compose import Context
from gsp_fast.kernels.preempt_prices import ROUNDING, buy_time
from gsp_fast.model.arrays import Floats, Ints

from .blocks import Blocks
from .tariff import buyers_in

_CELLS_PER_CALL = 2_000_000


class Response(NamedTuple):
    bounds: Floats
    """For each block."""
    demand: Floats
    """For each cell, the ticks bought in it."""
    completions: Ints
    """For each job, when it would like to complete."""


class Market:
    """Blocks, and the cells in which their jobs buy time. Block b has `firsts[b] : lasts[b]`."""

    def __init__(self, blocks: Blocks, edges: Ints) -> None:
        self.edges, self.widths = edges, np.diff(edges).astype(float)
        self.firsts, self.lasts = np.searchsorted(edges, (blocks.starts, blocks.ends))
        self.owners = np.searchsorted(blocks.starts, edges[:-1], "right") - 1
        """For each cell its block, or the one before if it lies in a gap."""
        self._supply = self.widths * (edges[:-1] < blocks.ends[self.owners])
        self._curves, self._offsets = blocks.workload.curves, blocks.offsets[:-1]
        self._buyers = buyers_in(blocks, edges)
        self._rounding = ROUNDING * (blocks.sizes + self.lasts - self.firsts)
        looks = np.cumsum(blocks.for_jobs(self.lasts - self.firsts))
        calls = min(len(looks), 1 + looks[-1] // _CELLS_PER_CALL)
        cuts = np.searchsorted(looks, np.arange(calls) * (looks[-1] / calls))
        self._batches = list(map(slice, cuts, [*cuts[1:], None]))

    def respond(self, prices: Floats, context: Context) -> Response | None:
        """None if the time runs out first."""
        payments, completions = np.empty(len(self._buyers)), np.empty(len(self._buyers), np.int64)

        def buy(batch: slice) -> Floats:
            demand = np.zeros(len(prices))
            if not context.expired():
                results = payments[batch], completions[batch], demand
                buy_time(self._curves, self._buyers[batch], self.edges, prices, *results)
            return demand

        demand = np.sum(context.map(buy, self._batches), axis=0)
        if context.expired():
            return None
        paid = np.add.reduceat(payments, self._offsets)
        rent = np.add.reduceat(prices * self._supply, self.firsts)
        return Response(paid - rent - self._rounding * (paid + rent), demand, completions)
