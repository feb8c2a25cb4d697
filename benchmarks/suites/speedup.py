"""`speedup` and `speedup-dp`: how soon they prove the optimal cost, and at what speed."""

from statistics import mean

from gsp_fast.model.answer import Instance

from ..bench import Bench, print_table
from ..worker import Run, Worker


def run(bench: Bench) -> None:
    sets = [(name, bench.public(name), 0.05) for name in ("wt40", "wt100", "wt1000")]
    sets += [
        ("tardiness, 10,000 jobs", bench.generated("tardiness", 10_000, 5), 0.1),
        ("mixed, 100 jobs", bench.generated("mixed", 100, 10), 0.05),
    ]
    print_table("speedup", (_row(bench, "speedup", *each) for each in sets))
    wide = bench.generated("wide", 60, 10)
    rows = (_row(bench, "speedup-dp", "wide, 60 jobs", wide, eps) for eps in (0.2, 0.1))
    print_table("speedup-dp", rows)


def _row(
    bench: Bench, pipeline: str, name: str, instances: list[Instance], eps: float
) -> dict[str, object]:
    with Worker() as worker:
        runs = [worker.solve(instance, pipeline, eps=eps) for instance in instances]
        peak = worker.peak_mib()
    for instance, (result, _) in zip(instances, runs, strict=True):
        bench.check(instance, result)
    row: dict[str, object] = {
        "set": name,
        "eps": eps,
        "proved": f"{sum(run.result.guarantee == 1 for run in runs)} of {len(runs)}",
        "mean s": mean(run.seconds for run in runs),
        "worst s": max(run.seconds for run in runs),
        "mean extra speed %": 100 * mean(run.result.speed - 1 for run in runs),
        "most nodes": max(_count(run, "search", "nodes") for run in runs),
        "peak MiB": peak,
    }
    if pipeline == "speedup-dp":
        row["fewest blocks a pass"] = min(
            _count(run, "cut_blocks", "blocks") // _count(run, "cut_blocks", "calls")
            for run in runs
        )
    return row


def _count(run: Run, stage: str, what: str) -> int:
    return sum(record.counts.get(what, 0) for record in run.result.stages if record.name == stage)
