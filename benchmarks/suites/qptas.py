"""Whether `ufp-qptas` proves its promise on large covers, and on small ones that need branching."""

from statistics import mean

import gsp_fast as gsp
from gsp_fast.model.answer import Instance

from ..bench import Bench, print_table
from ..worker import Worker

SMALL_FAMILIES = ("intervals", "shifts", "temporal-knapsack", "knapsack")


def run(bench: Bench) -> None:
    small = [one for family in SMALL_FAMILIES for one in bench.generated(family, 60, 25)]
    cases = [
        ("tkp", bench.public("tkp"), 0.1),
        ("a week of 5,000 shifts", bench.generated("shifts", 5000, 5), 0.1),
        ("20,000 random tasks", bench.generated("intervals", 20_000, 5), 0.1),
        ("60 tasks, four families", small, 0.05),
        ("60 tasks, four families", small, 0.02),
    ]
    print_table(
        "`ufp-qptas` within the default time limit. The gap is that to its own bound.",
        (_row(bench, *case) for case in cases),
    )


def _row(bench: Bench, label: str, instances: list[Instance], eps: float) -> dict[str, object]:
    with Worker() as worker:
        runs = [worker.solve(instance, "ufp-qptas", eps=eps) for instance in instances]
        peak = worker.peak_mib()
    results = [run.result for run in runs]
    for instance, result in zip(instances, results, strict=True):
        bench.check(instance, result)
    return {
        "instances": label,
        "eps": eps,
        "proved": f"{sum(result.guarantee is not None for result in results)} of {len(runs)}",
        "branched": sum(_counted(result, "nodes") > 1 for result in results),
        "most nodes": max(_counted(result, "nodes") for result in results),
        "mean gap, %": 100 * mean(result.gap for result in results),
        "mean s": mean(run.seconds for run in runs),
        "worst s": max(run.seconds for run in runs),
        "peak MiB": peak,
    }


def _counted(result: gsp.Result, what: str) -> int:
    return sum(stage.counts.get(what, 0) for stage in result.stages)
