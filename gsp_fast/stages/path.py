"""A covering instance as the solvers see it, and the best cover of it so far."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike, NDArray

from gsp_fast.model.arrays import Floats, Ints, array_field
from gsp_fast.model.cover import CoverInstance

from .candidate import Candidate
from .scale import CostScale


@attrs.frozen(kw_only=True)
class Path:
    """Tasks over the edges of a path. Task i covers the edges `range(starts[i], ends[i])`.

    There may be no tasks and no edges. Demands, sizes and counts are whole numbers, 1 or more;
    costs may be 0. Taking every copy meets the demand, and that supply is below 2^62 everywhere.
    """

    instance: CoverInstance = attrs.field(repr=False)
    tasks: Ints = array_field()
    """Each task's index in the instance."""
    starts: Ints = array_field()
    ends: Ints = array_field()
    sizes: Ints = array_field()
    costs: Floats = array_field()
    counts: Ints = array_field()
    demand: Ints = array_field()
    scale: CostScale
    rounded: bool = False
    """Whether exact sizes would be too large, so that they were rounded up and demands down."""

    def __len__(self) -> int:
        return len(self.tasks)

    def supply(self, taken: Ints) -> Ints:
        """What `taken[i]` copies of each task supply on each edge."""
        changes = np.zeros(len(self.demand) + 1, np.int64)
        np.add.at(changes, self.starts, self.sizes * taken)
        np.subtract.at(changes, self.ends, self.sizes * taken)
        return np.cumsum(changes[:-1])

    def selection(self, taken: ArrayLike) -> "Selection":
        """The selection of these copies; one without a solution if they fall short."""
        taken = np.ascontiguousarray(taken, np.int64)
        if ((taken < 0) | (taken > self.counts)).any() or (self.supply(taken) < self.demand).any():
            return Selection(path=self, cost=math.inf)
        return Selection(path=self, taken=taken, cost=float((self.costs * taken).sum()))


@attrs.frozen(kw_only=True)
class Selection(Candidate):
    """The cheapest copies so far that cover a path, and the best bound."""

    path: Path = attrs.field(repr=False)
    taken: Ints | None = array_field(default=None)

    @property
    def scale(self) -> CostScale:
        return self.path.scale

    def with_taken(self, taken: ArrayLike) -> "Selection":
        """Adopts these copies if they are a cheaper cover."""
        return self.merged(self.path.selection(taken))


def range_maxima(values: NDArray[Any], starts: Ints, ends: Ints) -> NDArray[Any]:
    """The largest value in each range, or 0 in an empty one, from windows of doubling width."""
    maxima = np.zeros(len(starts), values.dtype)
    width = 1
    while len(values):
        fitting = np.flatnonzero((width <= ends - starts) & (ends - starts < 2 * width))
        maxima[fitting] = np.maximum(values[starts[fitting]], values[ends[fitting] - width])
        values, width = np.maximum(values[:-width], values[width:]), 2 * width
    return maxima
