"""Small, awkward instances: zeros, ties, decimals, huge values and mixed kinds of cost."""

from collections.abc import Callable
from decimal import Decimal
from itertools import accumulate
from typing import Any

from hypothesis import strategies as st

from gsp_fast.model.cover import CoverInstance, Demand
from gsp_fast.model.schedule import ScheduleInstance

Number = int | Decimal

_TIME_UNITS: st.SearchStrategy[Number] = st.sampled_from(
    [1, 1, 1, Decimal("0.1"), Decimal("0.000000001"), 10**6]
)
_AMOUNTS: st.SearchStrategy[Number] = st.integers(0, 12)
_DECIMAL_AMOUNTS = _AMOUNTS | st.decimals(0, 40, places=2)
_WIDE_AMOUNTS = st.builds(
    lambda digits, exponent, nudge: digits * 10**exponent + nudge,
    st.integers(1, 9),
    st.integers(0, 12),
    st.integers(0, 3),
)
_PALETTES = st.sampled_from([_AMOUNTS, _AMOUNTS, _DECIMAL_AMOUNTS, _AMOUNTS | _WIDE_AMOUNTS])


def _share(total: Number, most: int = 20) -> st.SearchStrategy[Number]:
    """A time up to `most` twentieths of `total`, in the total's own decimals."""
    unit = Decimal(1).scaleb(min(0, int(Decimal(total).as_tuple().exponent)))
    return st.integers(0, most).map(lambda part: (total * part / Decimal(20)) // unit * unit)


@st.composite
def cost_expressions(draw: st.DrawFn, horizon: Number = 20) -> str:
    """Up to three terms of any kind, with their points inside the horizon."""
    terms = []
    names = st.sampled_from(["tardiness", "late", "completion", "flow", "steps", "linear"])
    for name in draw(st.lists(names, min_size=1, max_size=3)):
        if name in ("steps", "linear"):
            times = sorted(draw(st.sets(_share(horizon), min_size=1, max_size=3)))
            values = accumulate(draw(st.integers(0, 30)) for _ in times)
            name += "".join(f" {time:f}:{value}" for time, value in zip(times, values, strict=True))
        elif name != "late":
            name += draw(st.sampled_from(["", "", "", "^2", "^3", "^0.5"]))
        terms.append(draw(st.sampled_from(["", "", "3*", "50*", "0.5*"])) + name)
    return " + ".join(terms)


def _callables(horizon: Number) -> st.SearchStrategy[Callable[[float], float]]:
    def shapes(knee: float) -> st.SearchStrategy[Callable[[float], float]]:
        return st.sampled_from(
            [lambda time: max(0, time - knee), lambda time: 7 * (time > knee), lambda t: t * t]
        )

    return _share(horizon).map(float).flatmap(shapes)


@st.composite
def schedules(
    draw: st.DrawFn,
    *,
    min_jobs: int = 0,
    max_jobs: int = 7,
    releases: bool = False,
    preemptive: bool = True,
    deadlines: bool = True,
    callables: bool = True,
) -> ScheduleInstance:
    """Instances that may be infeasible. Without `releases`, all jobs share one release date."""
    size = draw(st.integers(min_jobs, max_jobs))

    def column(values: st.SearchStrategy[Any]) -> list[Any]:
        return draw(st.lists(values, min_size=size, max_size=size))

    durations = column(draw(_PALETTES))
    if max(durations, default=0) <= 40:
        unit = draw(_TIME_UNITS)
        durations = [duration * unit for duration in durations]
    work = sum(durations)
    first = draw(st.just(0) | _share(work))
    spread = draw(st.sampled_from([8, 20, 60])) if releases else 0
    starts = [first + delay for delay in column(_share(work, spread))]
    horizon = max(starts, default=0) + work
    costs: st.SearchStrategy[Any] = cost_expressions(horizon)
    if callables and draw(st.integers(0, 4)) == 4:
        costs |= _callables(horizon)
    kinds = draw(st.lists(costs, min_size=1, max_size=max(1, size)))
    slacks = column(st.none() | _share(work) if deadlines and draw(st.booleans()) else st.none())
    return ScheduleInstance(
        durations=durations,
        weights=column(draw(_PALETTES)),
        releases=starts,
        dues=column(_share(horizon) | _share(horizon).map(lambda time: time - 1) | st.none()),
        deadlines=[
            None if slack is None else start + duration + slack
            for start, duration, slack in zip(starts, durations, slacks, strict=True)
        ],
        costs=column(st.sampled_from(kinds)),
        preemptive=preemptive,
    )


@st.composite
def covers(
    draw: st.DrawFn, *, max_tasks: int = 8, max_count: int = 2, length: int = 6
) -> CoverInstance:
    """Instances whose demand is a share of the supply on offer, and now and then more than all."""
    unit = draw(_TIME_UNITS)
    spans = st.lists(st.integers(0, length), min_size=2, max_size=2, unique=True).map(sorted)
    counts = st.just(1) | st.integers(0, max_count)
    task = st.tuples(spans, draw(_PALETTES), draw(_PALETTES), counts)
    tasks = draw(st.lists(task, min_size=draw(st.integers(0, max_tasks)), max_size=max_tasks))
    rows = []
    for slot in range(length):
        offer = sum(size * count for (start, end), size, _, count in tasks if start <= slot < end)
        rows.append((slot, slot + 1, draw(_share(offer))))
    if draw(st.integers(0, 4)) == 4:
        start, end = draw(spans)
        rows.append((start, end, draw(_DECIMAL_AMOUNTS)))
    return CoverInstance(
        starts=[start * unit for (start, _), *_ in tasks],
        ends=[end * unit for (_, end), *_ in tasks],
        sizes=[size for _, size, _, _ in tasks],
        costs=[cost for _, _, cost, _ in tasks],
        counts=[count for *_, count in tasks],
        demand=Demand(
            starts=[start * unit for start, _, _ in rows],
            ends=[end * unit for _, end, _ in rows],
            amounts=[amount for *_, amount in rows],
        ),
    )
