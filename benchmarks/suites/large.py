"""`auto` on long horizons and many jobs: prime100, wt1000, and up to 100,000 jobs."""

from collections.abc import Iterator
from statistics import mean, median

import numpy as np

import gsp_fast as gsp

from ..bench import Bench, print_table
from ..worker import Worker

SETS = (("prime100", 30), ("wt1000", 10))
SIZES, GAP = (10_000, 100_000), 0.02
# The share of late jobs and the spread of due dates, from a few late jobs at the end to most.
SCHEMES = ((0.2, 0.2), (0.2, 0.4), (0.4, 0.6), (0.6, 0.2), (0.6, 1.0), (0.8, 0.6))
OBJECTIVES = ("tardiness^2", "500*late + tardiness")

Row = dict[str, object]


def run(bench: Bench) -> None:
    print_table("Within a time limit", (_limited(bench, name, limit) for name, limit in SETS))
    print_table(f"Seconds to a proven gap of {GAP:.0%}", _scaling(bench))


def _limited(bench: Bench, name: str, limit: float) -> Row:
    instances = bench.public(name)
    with Worker() as worker:
        runs = [worker.solve(instance, time_limit=limit) for instance in instances]
        peak = worker.peak_mib()
    above = []
    for instance, (result, _) in zip(instances, runs, strict=True):
        bench.check(instance, result)
        if optimum := bench.optimum(instance):
            above.append(100 * (result.cost / optimum - 1))
    gaps = [float("inf") if run.result.gap is None else 100 * run.result.gap for run in runs]
    return {
        "set": name,
        "limit": limit,
        "proved": f"{sum(run.result.status == 'optimal' for run in runs)} of {len(runs)}",
        "most seconds": max(run.seconds for run in runs),
        "mean % above the optimum": mean(above) if above else None,
        "worst %": max(above, default=None),
        "median gap %": median(gaps),
        "worst gap %": max(gaps),
        "peak MiB": peak,
    }


def _scaling(bench: Bench) -> Iterator[Row]:
    cases = [("tardiness", *scheme) for scheme in SCHEMES] + [
        (cost, 0.6, 0.6) for cost in OBJECTIVES
    ]
    with Worker() as worker:
        for objective, late, spread in cases[:: bench.every]:
            small, large = (
                worker.solve(_by_scheme(size, objective, late, spread), gap=GAP) for size in SIZES
            )
            yield {
                "cost": objective,
                "late share": late,
                "spread": spread,
                "both proved": "yes" if small.result.guarantee and large.result.guarantee else "no",
                f"{SIZES[0]:,} jobs": small.seconds,
                f"{SIZES[1]:,} jobs": large.seconds,
                "growth": large.seconds / small.seconds,
                "peak MiB so far": worker.peak_mib(),
            }


def _by_scheme(size: int, objective: str, late: float, spread: float) -> gsp.ScheduleInstance:
    random = np.random.default_rng(1)
    durations = random.integers(1, 101, size)
    first, last = (int(durations.sum() * (1 - late + side * spread / 2)) for side in (-1, 1))
    return gsp.ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, 11, size).tolist(),
        dues=np.maximum(0, random.integers(first, last + 1, size)).tolist(),
        objective=objective,
    )
