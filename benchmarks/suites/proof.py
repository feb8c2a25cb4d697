"""`auto` beside SiPS: the total time to prove weighted tardiness optimal."""

from ..bench import Bench, print_table
from ..peers import sips
from ..worker import Worker

SETS = ("wt40", "wt100", "wt200")
LIMIT = 120


def run(bench: Bench) -> None:
    print_table(
        "Total time to proof, each instance in turn", (_compare(bench, name) for name in SETS)
    )


def _compare(bench: Bench, name: str) -> dict[str, object]:
    ours, alone, theirs = [], [], []
    with Worker() as worker:
        for instance in bench.public(name):
            ours.append(worker.solve(instance, time_limit=LIMIT))
            alone.append(worker.solve(instance, time_limit=LIMIT, threads=1))
            bench.check(instance, ours[-1].result)
            if bench.sips:
                theirs.append(peer := sips.solve(bench.sips, instance, LIMIT))
                if peer.proved and ours[-1].result.lower_bound > peer.cost:
                    raise SystemExit(
                        f"{instance.name}: SiPS proved {peer.cost}, not {ours[-1].result}"
                    )
        peak = worker.peak_mib()
    seconds, seconds_alone, peer_seconds = (
        sum(run.seconds for run in runs) for runs in (ours, alone, theirs)
    )
    row = {
        "set": name,
        "proved": f"{sum(run.result.status == 'optimal' for run in ours)} of {len(ours)}",
        "seconds": seconds,
        "on one thread": seconds_alone,
        "peak MiB": peak,
    }
    if not theirs:
        return row
    return row | {
        "SiPS proved": sum(peer.proved for peer in theirs),
        "SiPS seconds": peer_seconds,
        "SiPS peak MiB": max(peer.peak_mib for peer in theirs),
        "ratio": peer_seconds / seconds,
        "one-thread ratio": peer_seconds / seconds_alone,
        "SiPS faster on": sum(
            peer.seconds < run.seconds for peer, run in zip(theirs, ours, strict=True)
        ),
    }
