"""Patterns of slots for the large jobs.

The order inside an interval costs nothing, so a pattern is just a number of slots for each size
class and interval. Patterns are enumerated lazily, by splitting the range of one such number.
"""

import math
from collections.abc import Iterable

import numpy as np

from gsp_fast.compose import Context, Node, stage
from gsp_fast.model.arrays import Flags

from ..spread.columns import Columns
from ..spread.program import Quota, SpreadLp, Vertex
from ..workload import Plan
from .intervals import Intervals
from .lp_solve import FilledPattern, Pattern

# A smaller share of a job or of a slot is within the LP's tolerances.
SLIVER = 1e-6


@stage
def open_pattern(intervals: Intervals, context: Context) -> Node[Pattern, Plan]:
    """The root of the enumeration, which leaves every number of slots open.

    Invariant: any schedule costs at least the charges of the columns that it meets first.
    """
    plan = intervals.plan
    lp = SpreadLp(
        workload=plan.workload, columns=intervals.columns(context), targets=intervals.targets()
    )
    return Node(state=Pattern(intervals=intervals, lp=lp), incumbent=plan, bound=plan.bound)


@stage
def enumerate_patterns(
    node: Node[FilledPattern, Plan], context: Context
) -> Iterable[Node[Pattern, Plan]]:
    """Rounds one fractional number of slots down in one child, and up in the other.

    Invariant: every whole pattern of the parent is in exactly one child, and the vertex in none.
    """
    intervals, vertex = node.state.intervals, node.state.vertex
    if not intervals.final or vertex.too_large:
        return []
    parts = split_slots(vertex, intervals) or vertex.pin_a_job()
    return [node.child(Pattern(intervals=intervals, lp=lp)) for lp in parts]


def needs_slot(columns: Columns, intervals: Intervals) -> Flags:
    """Whether each column's size class is large in its interval."""
    accuracy = intervals.accuracy
    longest_small = accuracy**2 * (1 + accuracy) * intervals.begins[intervals.holding(columns.dues)]
    return (columns.works > 0) & (intervals.ends[intervals.holding(columns.works)] > longest_small)


def split_slots(vertex: Vertex, intervals: Intervals) -> list[SpreadLp]:
    """Splits on the count that is furthest from whole, for its size; not if all are whole."""
    large = needs_slot(vertex.assignment.columns, intervals)
    columns, shares = vertex.assignment.columns[large], vertex.assignment.shares[large]
    places = intervals.holding(columns.works) * len(intervals.ends) + intervals.holding(
        columns.dues
    )
    places, which = np.unique(places, return_inverse=True)
    sizes, lasts = np.divmod(places, len(intervals.ends))
    totals = np.append(0.0, np.bincount(which, shares).cumsum())
    counts = totals[1:] - totals[np.searchsorted(sizes, sizes)]
    offs = abs(counts - counts.round())
    if not (offs > SLIVER).any():
        return []
    place = np.argmax((offs > SLIVER) * offs * intervals.ends[sizes] / intervals.ends[lasts])
    size, end, count = sizes[place], int(intervals.ends[lasts[place]]), counts[place]
    slots = int(intervals.begins[size]), int(intervals.ends[size]), end
    fewer = Quota(*slots, least=0, most=math.floor(count))
    more = Quota(*slots, least=math.ceil(count), most=len(vertex.lp.workload))
    return [vertex.lp.with_quota(fewer), vertex.lp.with_quota(more)]
