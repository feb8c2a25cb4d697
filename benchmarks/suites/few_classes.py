"""`few-classes`: how soon it proves its promise, with few cost functions and with many."""

from statistics import mean

from ..bench import Bench, print_table
from ..worker import Worker

# The family, its size, the number of instances, and eps.
_SETS = [
    ("classes", 20, 25, 0.05),
    ("classes", 50, 25, 0.05),
    ("classes", 200, 25, 0.05),
    ("classes", 1_000, 10, 0.05),
    ("classes", 10_000, 5, 0.1),
    ("flow", 100, 10, 0.1),
]


def run(bench: Bench) -> None:
    print_table("few-classes", (_row(bench, *each) for each in _SETS))


def _row(bench: Bench, family: str, size: int, number: int, eps: float) -> dict[str, object]:
    with Worker() as worker:
        instances = bench.generated(family, size, number)
        runs = [worker.solve(instance, "few-classes", eps=eps) for instance in instances]
        peak = worker.peak_mib()
    nodes = (sum(record.counts.get("nodes", 0) for record in run.result.stages) for run in runs)
    return {
        "family": family,
        "jobs": size,
        "eps": eps,
        "proved": f"{sum(run.result.guarantee is not None for run in runs)} of {len(runs)}",
        "mean s": mean(run.seconds for run in runs),
        "worst s": max(run.seconds for run in runs),
        "mean proven gap %": 100 * mean(run.result.gap or 0 for run in runs),
        "most nodes": max(nodes),
        "peak MiB": peak,
    }
