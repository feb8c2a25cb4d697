"""`auto` on long horizons and many jobs: prime100, wt1000, and up to 100,000 jobs."""

from collections.abc import Iterator
from statistics import mean, median

from gsp_fast.generate import generate

from ..bench import Bench, print_table
from ..worker import Worker

SETS = (("prime100", 30), ("wt1000", 10))
SIZES, GAP = (10_000, 100_000), 0.02
SCALED = [("tardiness", seed) for seed in range(10)] + [
    ("long-tardiness", 0),
    ("mixed", 0),
    ("mixed", 1),
]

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
    with Worker() as worker:
        for family, seed in SCALED[:: bench.every]:
            small, large = (worker.solve(generate(family, size, seed), gap=GAP) for size in SIZES)
            yield {
                "family": family,
                "seed": seed,
                "both proved": "yes" if small.result.guarantee and large.result.guarantee else "no",
                f"{SIZES[0]:,} jobs": small.seconds,
                f"{SIZES[1]:,} jobs": large.seconds,
                "growth": large.seconds / small.seconds,
                "peak MiB so far": worker.peak_mib(),
            }
