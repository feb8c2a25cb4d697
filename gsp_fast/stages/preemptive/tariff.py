"""A price on the machine's time, constant within each of a number of cells."""

from typing import Self

import attrs
import numpy as np

from gsp_fast.kernels.curves import FIRST, LATE_FROM, PIECES_FROM, PIECES_TO
from gsp_fast.model.arrays import Floats, Ints, IntTable, array_field

from .blocks import Blocks

_MOST_PARTS = 4  # Cutting the time between two events any finer gains next to nothing.
_MOST_CELLS = 1 << 21
_MOST_JUMPS = 64


@attrs.frozen(kw_only=True)
class Tariff:
    """A tick from `edges[c]` to `edges[c + 1]` costs `prices[c]`, which is 0 or more."""

    edges: Ints = array_field()
    prices: Floats = array_field()

    def on(self, edges: Ints) -> Self:
        """The same prices in other cells, once each old cell is given the slope of the trend."""
        widths = np.diff(self.edges)
        trends = np.diff(self.prices) / ((widths[:-1] + widths[1:]) / 2)
        before, after = np.append(0.0, trends), np.append(trends, 0.0)
        # The gentler of the two keeps jumps sharp and plateaus flat.
        slopes = np.clip(before, np.minimum(0, after), np.maximum(0, after))
        parts = np.union1d(self.edges, edges)
        parts = parts[(parts >= edges[0]) & (parts <= edges[-1])]
        cells = np.searchsorted(self.edges, parts[1:]) - 1
        offsets = parts[:-1] - self.edges[cells] + (np.diff(parts) - widths[cells]) / 2
        rents = np.maximum(0, self.prices[cells] + slopes[cells] * offsets) * np.diff(parts)
        prices = np.add.reduceat(rents, np.searchsorted(parts, edges[:-1])) / np.diff(edges)
        return attrs.evolve(self, edges=edges, prices=prices)

    def between(self, start: int, end: int) -> Self:
        """The part from one edge to another."""
        first, last = np.searchsorted(self.edges, (start, end))
        return attrs.evolve(
            self, edges=self.edges[first : last + 1], prices=self.prices[first:last]
        )


def buyers_in(blocks: Blocks, edges: Ints) -> IntTable:
    """The jobs as the kernels of `preempt_prices` take them."""
    first_cells = np.searchsorted(edges, blocks.releases, "right") - 1
    columns = (blocks.jobs, blocks.durations, blocks.releases, blocks.latest, first_cells)
    return np.column_stack(columns)


def cut_into_cells(blocks: Blocks, completions: Ints, cells_per_job: float) -> Ints:
    """Edges that follow the events of a schedule, so that about `cells_per_job` lie between a
    job's release and its completion. Every block's start and end is among them.
    """
    events = _events(blocks, completions)
    spans = np.searchsorted(events, completions) - np.searchsorted(events, blocks.releases)
    most = min(_MOST_PARTS, _MOST_CELLS / len(events))
    densities = np.minimum(most, cells_per_job * blocks.sizes / blocks.totals(spans))
    # Edges lie at equal steps of this count. So a time at which many events fall becomes one.
    owners = np.searchsorted(blocks.starts, events, "right") - 1
    counts = np.cumsum(np.where(densities < 1, densities, np.floor(densities))[owners])
    steps = np.arange(np.ceil(counts[0]), counts[-1])
    edges = np.where(
        densities[owners[np.searchsorted(counts, steps)]] < 1,
        events[np.searchsorted(counts, steps)],
        np.rint(np.interp(steps, counts, events)),
    )
    fixed = (blocks.starts, blocks.ends, _shared_jumps(blocks))
    return np.unique(np.concatenate((edges.astype(np.int64), *fixed)))


def _events(blocks: Blocks, completions: Ints) -> Ints:
    """The times at which the best price may jump or bend, sorted and with repeats."""
    curves = blocks.workload.curves
    dues = np.minimum(curves[blocks.jobs, LATE_FROM] - 1, blocks.latest).astype(np.int64)
    binding = (dues >= blocks.earliest) & (dues < blocks.for_jobs(blocks.ends))
    return np.sort(np.concatenate((blocks.releases, completions, dues[binding])))


def _shared_jumps(blocks: Blocks) -> Ints:
    """The last ticks before a piece of a cost begins, as long as there are few."""
    curves = blocks.workload.curves
    firsts, lasts = (curves[blocks.jobs, column] for column in (PIECES_FROM, PIECES_TO))
    rows = curves[int(firsts[lasts > 0].min(initial=len(curves))) : int(lasts.max())]
    times = np.unique(rows[:, FIRST].astype(np.int64) - 1)
    inside = times[(times > blocks.starts[0]) & (times < blocks.ends[-1])]
    return inside if len(inside) <= _MOST_JUMPS else inside[:0]
