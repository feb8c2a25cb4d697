"""Feasible instances whose jobs compete for the machine, so that bounds and branching have work."""

from itertools import permutations

import numpy as np
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.compose import Context
from gsp_fast.model.options import Options


@st.composite
def contests(draw, *, max_jobs=7, releases=False, digits=0):
    """Durations run up to 20, or with `digits` over that many orders of magnitude."""
    random = np.random.default_rng(draw(st.integers(0, 10**9)))
    size = int(random.integers(3, max_jobs + 1))
    durations = random.integers(1, 21, size)
    if digits:  # In clusters, so that there is a contest at several scales.
        durations = random.integers(1, 10, size) * 10 ** random.choice(
            random.integers(0, digits + 1, 3), size
        )
    starts = random.choice([0, *random.integers(0, durations.sum() // 2 + 1, 2)], size) * releases
    # Each job's own scale of time, and a schedule that meets the deadlines.
    scales = [int(durations[durations <= 20 * duration].sum()) for duration in durations]
    now, completions = 0, [0] * size
    for job in np.argsort(durations * random.uniform(0.1, 10, size)):
        completions[job] = now = int(max(now, starts[job]) + durations[job])
    kinds = [
        "tardiness",
        "{0}*late",
        "completion",
        "flow",
        "{0}*late + 2*tardiness",
        "steps {1}:{1} {2}:{0}",
    ]
    return gsp.ScheduleInstance(
        durations=durations.tolist(),
        releases=starts.tolist(),
        weights=[
            int(random.integers(1, 10)) * max(1, max(scales) // scale // 10) for scale in scales
        ],
        dues=[int(random.integers(0, scale)) for scale in scales],
        deadlines=[time if random.random() < 0.15 else None for time in completions],
        costs=[random.choice(kinds).format(scale, scale // 3, scale // 2 + 1) for scale in scales],
    )


def feasible_plans(workload):
    """Every order that meets the deadlines."""
    plans = map(workload.plan, permutations(range(len(workload))))
    return [plan for plan in plans if plan.order is not None]


def first_met(columns, completions):
    """For each job of the columns, the first one whose due date it meets, or else its last."""
    firsts = columns.firsts()
    missed = np.add.reduceat(columns.dues < completions[columns.jobs], firsts[:-1])
    return np.minimum(firsts[:-1] + missed, firsts[1:] - 1)


def admits(lp, chosen):
    """Whether the LP's guesses allow this choice of one column a job."""
    counts = [(quota, quota.counts(lp.columns[chosen]).sum()) for quota in lp.quotas]
    return lp.allowed()[chosen].all() and all(q.least <= count <= q.most for q, count in counts)


def context(**options):
    return Context.start(Options(**options))
