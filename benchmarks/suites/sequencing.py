"""`auto` without preemption, by itself and beside CP-SAT."""

from collections.abc import Iterator
from statistics import mean, median

import gsp_fast as gsp
from gsp_fast.model.answer import Instance

from ..bench import Bench, print_table
from ..peers import cp_sat
from ..worker import Worker

FAMILIES = ("release-tardiness", "flow")
PEER_SECONDS, OUR_SECONDS = 10, 1

Row = dict[str, object]


def run(bench: Bench) -> None:
    print_table("Proofs with release dates, within the default limit", _proofs(bench))
    sets = {"wt100": bench.public("wt100")[::16]}
    sets |= {f"{family}, 100 jobs": _whole_jobs(bench, family, 100, 6) for family in FAMILIES}
    print_table(
        f"{OUR_SECONDS} s beside CP-SAT with {PEER_SECONDS} s",
        (_beside_cp_sat(name, instances) for name, instances in sets.items()),
    )


def _whole_jobs(bench: Bench, family: str, size: int, number: int) -> list[Instance]:
    instances = bench.generated(family, size, number)
    return [gsp.from_dict(gsp.to_dict(instance) | {"preemptive": False}) for instance in instances]


def _proofs(bench: Bench) -> Iterator[Row]:
    tasks = [(family, 40, 100, 0) for family in FAMILIES] + [("classes", 1000, 10, 0.01)]
    with Worker() as worker:
        for family, size, number, gap in tasks:
            runs = [
                worker.solve(each, gap=gap) for each in _whole_jobs(bench, family, size, number)
            ]
            yield {
                "instances": f"{family}, {size:,} jobs" + (f", to {gap:.0%}" if gap else ""),
                "proved": f"{sum(run.result.guarantee is not None for run in runs)} of {len(runs)}",
                "median seconds": median(run.seconds for run in runs),
                "most seconds": max(run.seconds for run in runs),
                "peak MiB so far": worker.peak_mib(),
            }


def _beside_cp_sat(name: str, instances: list[Instance]) -> Row:
    with Worker() as ours, Worker() as theirs:
        pairs = [
            (
                ours.solve(each, time_limit=OUR_SECONDS).result,
                theirs.call(cp_sat.solve, each, PEER_SECONDS),
            )
            for each in instances
        ]
        peaks = ours.peak_mib(), theirs.peak_mib()
    return {
        "instances": name,
        "no dearer": f"{sum(result.cost <= peer.cost for result, peer in pairs)} of {len(pairs)}",
        "cheaper": sum(result.cost < peer.cost for result, peer in pairs),
        "CP-SAT's cost over ours": mean(
            (peer.cost + 1) / (result.cost + 1) for result, peer in pairs
        ),
        "proved": sum(result.status == "optimal" for result, _ in pairs),
        "CP-SAT proved": sum(peer.proved for _, peer in pairs),
        "peak MiB": peaks[0],
        "CP-SAT peak MiB": peaks[1],
    }
