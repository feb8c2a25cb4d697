"""Laying out and sweeping the edges' knapsack tables, which bound what any demand still costs."""

import math

import attrs
import numpy as np

from gsp_fast.compose import Context
from gsp_fast.kernels.cover_beam import Charges
from gsp_fast.kernels.cover_tables import MAX_ENTRY, Tables, sweep
from gsp_fast.model.arrays import Floats, Ints, array_field, read_only

from ..path import Path
from .flow import Flow
from .parts import spread, tasks_on_edges

# Four bytes each. Past this, tables count supply in coarser units.
MAX_ENTRIES = 24_000_000
# Setting up and visiting a cell costs as much as this many entries, in time and in memory.
CELL_ENTRIES = 64
# Fewer steps than this across a table make a poor guide.
_FEWEST_STEPS = 256
_MOST_SWEEPS = 40


@attrs.frozen(kw_only=True)
class Guide:
    """What a beam needs to bound its states. Charges are whole multiples of `unit`."""

    path: Path
    charges: Charges = attrs.field(eq=False, repr=False)
    unit: float
    first_cells: Ints = array_field()
    shares: Ints = array_field()
    beyond: Floats = array_field()
    """For each node, what the edges after it charge for their whole demand."""


def least_entries(path: Path) -> int:
    """What the coarsest tables take. Rounding alone adds a step for every few tasks on an edge."""
    crossing = tasks_on_edges(path)
    return int((crossing * (CELL_ENTRIES + crossing // 4)).sum())


def build_guide(path: Path, flow: Flow, work: int, context: Context) -> Guide:
    """Tables for single copies in order of start, improved for about `work` entry updates."""
    lengths = path.ends - path.starts
    cells = _Cells(path)
    steps = min(MAX_ENTRIES // len(cells.tasks), max(_FEWEST_STEPS, work // len(cells.tasks)))
    # A power of two, so that charges convert to costs exactly.
    unit = 2.0 ** math.frexp(np.bincount(cells.edges, path.costs[cells.tasks]).max() / MAX_ENTRY)[1]
    costs = (path.costs / unit).astype(np.int64)

    sizes = path.sizes[cells.tasks]
    spare = cells.later_sums(sizes)
    widths = np.minimum(path.demand, spare[cells.openings] - path.demand)
    shifts = np.frexp(widths // steps)[1].astype(np.int64)[cells.layer_edges]
    # Coarse sizes must flatter the tasks. Those that the LP takes are rounded down, with the
    # remainder credited in advance, and the others up. So only departures from the LP gain.
    cell_shifts = shifts[: len(sizes)]
    coarse = np.where(
        flow.copies[cells.tasks] > 0.5, sizes >> cell_shifts, -(-sizes >> cell_shifts)
    )
    remainders = np.maximum(0, sizes - (coarse << cell_shifts))
    credits = cells.later_sums(remainders) - ((1 << shifts) - 1)
    demands = np.maximum(0, path.demand - credits[cells.openings]) >> shifts[cells.openings]

    later, asked = cells.later_sums(coarse), demands[cells.layer_edges]
    least = np.maximum(0, asked - later[cells.openings][cells.layer_edges] + later)
    most = np.minimum(asked, later)
    offsets = np.cumsum(np.append(0, most - least + 1))
    first_cells = np.cumsum(np.append(0, lengths))
    fixed = (first_cells, costs, coarse, asked, cells.previous, least, most, offsets)
    tables = Tables(
        *map(read_only, fixed),
        shares=_shares_by_price(path, flow, cells, costs),
        entries=np.zeros(offsets[-1], np.int32),
    )
    sweeps = work // (4 * (len(tables.entries) + CELL_ENTRIES * len(sizes)))
    _improve(tables, cells, min(max(1, sweeps), _MOST_SWEEPS), context)
    opening_charges = tables.entries[offsets[cells.openings]].astype(np.float64)
    lookups = (offsets[:-1] - least, credits, shifts, most, spare)
    return Guide(
        path=path,
        charges=Charges(*map(read_only, lookups), entries=tables.entries),
        unit=unit,
        first_cells=first_cells,
        shares=tables.shares,
        beyond=np.cumsum(np.append(opening_charges, 0)[::-1])[::-1],
    )


class _Cells:
    """The cells of a path, task by task, and how they line up on each edge."""

    def __init__(self, path: Path) -> None:
        self.tasks, steps = spread(path.ends - path.starts)
        self.edges = path.starts[self.tasks] + steps
        self.layer_edges = np.append(self.edges, np.arange(len(path.demand)))
        self.openings = len(self.edges) + np.arange(len(path.demand))
        """The layer before each edge's first task."""
        # Each edge's layers in turn: its opening, and then its cells.
        self._order = np.argsort(np.roll(self.layer_edges, len(path.demand)), kind="stable")
        self._order = (self._order + len(self.edges)) % len(self._order)
        self._lasts = np.cumsum(np.bincount(self.layer_edges)) - 1
        self.closings = self._order[self._lasts]
        self.previous = np.empty_like(self._order)
        self.previous[self._order] = np.roll(self._order, 1)

    def later_sums(self, values: Ints) -> Ints:
        """For each layer, the sum over the later cells of its edge."""
        # The running sum may wrap around; its differences are right all the same.
        running = np.cumsum(np.append(values, 0 * self.openings)[self._order])
        sums = running[self._lasts][self.layer_edges]
        sums[self._order] -= running
        return sums


def _shares_by_price(path: Path, flow: Flow, cells: _Cells, costs: Ints) -> Ints:
    """The split with which the tables charge no less than the LP: by price, and the rest evenly."""
    worth = -np.diff(flow.potentials)[cells.edges] * path.sizes[cells.tasks]
    rest = np.maximum(1e-9, flow.margins) / (path.ends - path.starts)
    weights = worth + rest[cells.tasks]
    # The half keeps rounding errors from lifting a task's shares above its cost.
    scales = np.maximum(0, costs - 0.5) / np.bincount(cells.tasks, weights)
    return (weights * scales[cells.tasks]).astype(np.int64)


def _improve(tables: Tables, cells: _Cells, sweeps: int, context: Context) -> None:
    """Sweeps to and fro. The last sweep runs backwards, which leaves the tables of later tasks."""
    sweep(tables, False, False)
    for _ in range(sweeps):
        if context.expired():
            return
        for forwards, empty in ((True, cells.openings), (False, cells.closings)):
            tables.entries[tables.offsets[empty]] = 0
            sweep(tables, forwards, True)
