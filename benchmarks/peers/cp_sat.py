"""OR-Tools CP-SAT on weighted tardiness or flow time without preemption, modelled with care.

It gets interval variables, a list schedule as a hint, and, without release dates, the precedences
of Emmons's rule. Eight workers are its smallest full portfolio, with neighbourhood search.
"""

import time
from itertools import permutations
from typing import NamedTuple

from gsp_fast import ScheduleInstance

_WORKERS = 8


class Outcome(NamedTuple):
    cost: int
    bound: float
    proved: bool
    seconds: float


def solve(instance: ScheduleInstance, time_limit: float) -> Outcome:
    from ortools.sat.python import cp_model

    started, jobs = time.perf_counter(), range(len(instance))
    durations, weights = instance.durations.over(1), instance.weights.over(1)
    releases = instance.releases.over(1)
    # Flow time is tardiness against the release.
    dues = instance.dues.over(1) if instance.dues.given.all() else releases
    horizon = max(releases) + sum(durations)

    model = cp_model.CpModel()
    starts = [model.new_int_var(releases[j], horizon - durations[j], "") for j in jobs]
    lateness = [model.new_int_var(0, horizon, "") for _ in jobs]
    model.add_no_overlap(
        model.new_fixed_size_interval_var(starts[j], durations[j], "") for j in jobs
    )
    for j in jobs:
        model.add_max_equality(lateness[j], [0, starts[j] + durations[j] - dues[j]])
    for i, j in permutations(jobs, 2) if not any(releases) else ():
        mine, theirs = ((durations[k], -weights[k], dues[k]) for k in (i, j))
        if all(a <= b for a, b in zip(mine, theirs, strict=True)) and (mine, i) < (theirs, j):
            model.add(starts[i] + durations[i] <= starts[j])
    model.minimize(sum(weights[j] * lateness[j] for j in jobs))

    now, left, hinted = 0, set(jobs), 0
    while left:  # The weighted modified due date rule.
        now = max(now, min(releases[j] for j in left))
        ready = (j for j in left if releases[j] <= now)
        j = min(
            ready,
            key=lambda j: (max(durations[j], dues[j] - now) / weights[j], durations[j], dues[j], j),
        )
        model.add_hint(starts[j], now)
        now += durations[j]
        model.add_hint(lateness[j], max(0, now - dues[j]))
        hinted += weights[j] * max(0, now - dues[j])
        left.remove(j)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = time_limit, _WORKERS
    status = solver.solve(model)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost = min(hinted, round(solver.objective_value)) if found else hinted
    seconds = time.perf_counter() - started
    return Outcome(cost, solver.best_objective_bound, status == cp_model.OPTIMAL, seconds)
