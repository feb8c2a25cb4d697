"""`auto` with release dates and interruptions: time to proof, and gaps up to 100,000 jobs."""

from collections.abc import Iterator
from itertools import product
from statistics import median

import numpy as np

import gsp_fast as gsp
from gsp_fast.model.answer import Instance

from ..bench import Bench, print_table
from ..worker import Worker

FAMILIES = ("release-tardiness", "flow")
# Releases are spread over a share of the total work, and due dates have up to a share as slack.
SPREADS, SLACKS, LONGEST = (0.1, 0.3, 0.5, 0.75, 1.0, 1.5), (0.02, 0.1, 0.4), (5, 100, 10**9)
OBJECTIVES = ("flow", "tardiness", "tardiness^2", "late")
# Jobs, and the seconds that they get.
SIZES = ((100, 5), (1000, 5), (5000, 10), (100_000, 30))

Row = dict[str, object]


def run(bench: Bench) -> None:
    with Worker() as worker:
        print_table("Proofs within the default limit", _proofs(bench, worker))
        print_table("Proven gaps, with a release date for each job", _gaps(bench, worker))


def _proofs(bench: Bench, worker: Worker) -> Iterator[Row]:
    for family in FAMILIES:
        yield _time(worker, f"{family}, 40 jobs", bench.generated(family, 40, 100))
    for objective in OBJECTIVES:
        schemes = list(enumerate(product(SPREADS, SLACKS, LONGEST)))[:: bench.every]
        instances = [_by_scheme(objective, *scheme, seed) for seed, scheme in schemes]
        yield _time(worker, f"weighted {objective}, 40 jobs, every scheme", instances)
    yield _time(worker, "classes, 1,000 jobs, to 1%", bench.generated("classes", 1000, 20), 0.01)


def _time(worker: Worker, name: str, instances: list[Instance], gap: float = 0) -> Row:
    runs = [worker.solve(instance, gap=gap) for instance in instances]
    return {
        "instances": name,
        "proved": f"{sum(run.result.guarantee is not None for run in runs)} of {len(runs)}",
        "median seconds": median(run.seconds for run in runs),
        "most seconds": max(run.seconds for run in runs),
        "peak MiB so far": worker.peak_mib(),
    }


def _gaps(bench: Bench, worker: Worker) -> Iterator[Row]:
    for (size, limit), objective in product(SIZES, OBJECTIVES[:2]):
        for spread in (0.25, 0.5, 0.9)[:: min(3, bench.every)]:
            instance = _by_scheme(objective, spread, 0.05, 100, seed=0, size=size)
            result, seconds = worker.solve(instance, time_limit=limit)
            yield {
                "objective": objective,
                "jobs": size,
                "spread": spread,
                "gap %": None if result.gap is None else 100.0 * result.gap,
                "seconds": seconds,
                "peak MiB so far": worker.peak_mib(),
            }


def _by_scheme(
    objective: str, spread: float, slack: float, longest: int, seed: int, size: int = 40
) -> Instance:
    random = np.random.default_rng(seed)
    durations = random.integers(1, longest + 1, size)
    work = int(durations.sum())
    releases = random.integers(0, int(spread * work) + 1, size)
    return gsp.ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, 11, size).tolist(),
        releases=releases.tolist(),
        dues=(releases + durations + random.integers(0, int(slack * work) + 1, size)).tolist(),
        objective=objective,
    )
