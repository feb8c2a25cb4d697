"""Paths on which many tasks are alike, so that groups need profiles."""

from hypothesis import strategies as st

import gsp_fast as gsp


@st.composite
def crowded_covers(draw, max_tasks=5, max_count=3, steps=2, strangers=0):
    """A group across the middle of five slots, and a few other tasks anywhere."""
    size, cost = (draw(st.sampled_from([1, 12, 6 * 10**11])) for _ in range(2))
    alike = st.tuples(
        st.integers(0, 2),
        st.integers(3, 5),
        st.integers(size, size + size // steps),
        st.integers(cost, cost + cost // steps),
        st.integers(1, max_count),
    )
    spans = st.lists(st.integers(0, 5), min_size=2, max_size=2, unique=True).map(sorted)
    other = st.tuples(spans, st.integers(1, 3 * size), st.integers(0, 3 * cost))
    tasks = draw(st.lists(alike, min_size=max_tasks - 2, max_size=max_tasks))
    tasks += [(*span, p, c, 1) for span, p, c in draw(st.lists(other, max_size=strangers))]
    amounts = []
    for slot in range(5):
        offer = sum(size * count for start, end, size, _, count in tasks if start <= slot < end)
        amounts.append(-(-offer * draw(st.integers(3, 10)) // 10))
    starts, ends, sizes, costs, counts = zip(*tasks, strict=True)
    demand = gsp.Demand(starts=range(5), ends=range(1, 6), amounts=amounts)
    return gsp.CoverInstance(
        starts=starts, ends=ends, sizes=sizes, costs=costs, counts=counts, demand=demand
    )
