"""How long `gsp --help`, the example and a first run take, beside the imports that they need."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from ..bench import Bench, print_table

EXAMPLES = Path(__file__).parents[2] / "examples"
GSP = str(Path(sys.executable).with_name("gsp"))
REPEATS = 15

ONE_KERNEL = """
import numba
import numpy as np

@numba.njit(cache=True)
def total(values):
    result = 0.0
    for value in values:
        result += value
    return result

total(np.ones(10))
"""

FIRST_RUNS = (
    ["jobs.csv"],
    ["releases.csv"],
    ["releases.csv", "--no-preempt"],
    ["shifts.csv", "--demand", "demand.csv"],
)


def run(bench: Bench) -> None:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "one_kernel.py")
        script.write_text(ONE_KERNEL)
        print_table(
            f"Start-up with a warm cache: the median of {REPEATS} runs, taken in turn",
            [
                _beside(["--help"], "import typer", ["-c", "import typer"]),
                _beside(["solve", "jobs.csv"], "one cached numba kernel", [str(script)]),
            ],
        )
    print_table("A first run, on an empty cache", _first_runs(bench))


def _beside(arguments: list[str], name: str, baseline: list[str]) -> dict[str, object]:
    commands = ([GSP, *arguments], [sys.executable, *baseline])
    rounds = [[_seconds(command) for command in commands] for _ in range(1 + REPEATS)]
    ours, theirs = map(statistics.median, zip(*rounds[1:], strict=True))  # The first fills caches.
    return {
        "command": " ".join(["gsp", *arguments]),
        "seconds": ours,
        "baseline": name,
        "its seconds": theirs,
        "ratio": ours / theirs,
    }


def _first_runs(bench: Bench) -> Iterator[dict[str, object]]:
    for arguments in FIRST_RUNS[:: bench.every]:
        with tempfile.TemporaryDirectory() as cache:
            first, second = (
                _seconds([GSP, "solve", *arguments], NUMBA_CACHE_DIR=cache) for _ in range(2)
            )
            yield {
                "command": " ".join(["gsp solve", *arguments]),
                "first run, s": first,
                "second run, s": second,
                "kernels compiled": len(list(Path(cache).rglob("*.nbc"))),
            }


def _seconds(command: list[str], **variables: str) -> float:
    started = time.perf_counter()
    subprocess.run(
        command, cwd=EXAMPLES, env=os.environ | variables, check=True, capture_output=True
    )
    return time.perf_counter() - started
