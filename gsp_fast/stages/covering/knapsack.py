"""A path of one edge is a knapsack problem, which has a faster programme of its own."""

import bisect
import math
import operator

import numpy as np

from gsp_fast.compose import Context
from gsp_fast.kernels.cover_knapsack import Front, extend_front
from gsp_fast.model.arrays import Ints

from ..path import Path, Selection
from .parts import restrict

# Past either of these, the selections' history or one step's time would be too large.
_MOST_STATES, _WIDEST_FRONT = 60_000_000, 2_000_000


def solve_knapsack(best: Selection, context: Context) -> Selection:
    """Proves the best cover of one edge optimal, unless time or memory runs out."""
    part = restrict(best.path, 0 * best.path.counts, best.path.counts).in_bundles()
    taken, complete = _grow_core(part.path, best.cutoff, context)
    best = best if taken is None else best.with_taken(part.lift(taken))
    return best.with_cutoff_proved() if complete else best


def _grow_core(path: Path, cutoff: float, context: Context) -> tuple[Ints | None, bool]:
    """The cheapest cover found within the cutoff, and whether the search was complete.

    It starts from the tasks of least cost a unit that just fall short, and in turn considers adding
    the next best task and dropping the worst one taken, as in Pisinger's minimal algorithm.
    """
    rates = path.costs / path.sizes
    order = np.argsort(rates, kind="stable")
    rates, sizes, prices = rates[order].tolist(), path.sizes[order], path.costs[order]
    split = low = high = int(np.searchsorted(np.cumsum(sizes), path.demand[0]))
    surpluses = np.array([sizes[:split].sum() - path.demand[0]])
    costs = np.array([prices[:split].sum()])
    steps: list[tuple[int, Ints]] = []
    found, states = None, 0
    while (
        len(costs)
        and states < _MOST_STATES
        and len(costs) < _WIDEST_FRONT
        and not context.expired()
    ):
        add = high < len(order) and (low == 0 or high - split <= split - low)
        task, sign = (high, 1) if add else (low - 1, -1)
        low, high = low - (not add), high + add
        adding, dropping = (
            rates[high] if high < len(order) else math.inf,
            rates[low - 1] if low else 0.0,
        )
        front = Front(
            *(np.empty(2 * len(costs), kind) for kind in (np.int64, np.float64, np.int64))
        )
        change = (sign * int(sizes[task]), sign * prices[task])
        count = extend_front(surpluses, costs, *change, adding, dropping, cutoff, front)
        surpluses, costs, states = front.surpluses[:count], front.costs[:count], states + count
        steps.append((task, front.origins[:count].astype(np.int32)))
        cheapest = bisect.bisect_right(surpluses, 0, key=operator.neg) - 1
        if cheapest >= 0 and costs[cheapest] <= cutoff:
            found, cutoff = (len(steps), cheapest), path.scale.cutoff(float(costs[cheapest]))
        if high - low == len(order):
            costs = costs[:0]
    context.count("states", states)
    if found is None:
        return None, len(costs) == 0
    taken, (length, index) = np.zeros(len(order), np.int64), found
    taken[order[:split]] = 1
    for task, origins in reversed(steps[:length]):
        index, changed = divmod(int(origins[index]), 2)
        taken[order[task]] ^= changed
    return taken, len(costs) == 0
