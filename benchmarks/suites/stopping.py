"""How soon each pipeline returns a verified result after its time limit, and after Ctrl-C."""

import os
import signal
import threading
import time
from collections.abc import Iterator

import gsp_fast as gsp
from gsp_fast.compose.registry import pipelines_for
from gsp_fast.generate import generate
from gsp_fast.model.answer import Instance

from ..bench import Bench, print_table
from ..worker import Worker

SIZE = 5000
# Early, in the middle and late, so that different stages are caught at work.
MOMENTS = (0.1, 0.7, 2.0)
# So small that no pipeline finishes before it is stopped, unless it finds the optimum.
EPS = 1e-4
ALLOWED_DELAY = 0.5


def run(bench: Bench) -> None:
    moments = MOMENTS[:: bench.every]
    print_table(
        f"The longest delay in stopping at {', '.join(map(str, moments))} s, "
        f"on {SIZE:,} jobs or tasks with eps = {EPS}. A dash: every run finished before that.",
        _rows(moments),
    )


def _rows(moments: tuple[float, ...]) -> Iterator[dict[str, object]]:
    with Worker() as worker:
        worker.call(gsp.warmup)
        for label, instance, names in _cases():
            for name in names or [pipeline.name for pipeline in pipelines_for(instance)]:
                limit, ctrl_c = (
                    _longest([worker.call(stop, instance, name, moment) for moment in moments])
                    for stop in (_after_limit, _after_ctrl_c)
                )
                yield {
                    "pipeline": name,
                    "instance": label,
                    "after the limit, s": limit,
                    "after Ctrl-C, s": ctrl_c,
                    "in time": "yes" if max(limit or 0, ctrl_c or 0) <= ALLOWED_DELAY else "NO",
                }


def _cases() -> Iterator[tuple[str, Instance, list[str] | None]]:
    for family in ("mixed", "classes", "shifts"):
        yield family, generate(family, SIZE, seed=1), None
    yield "tardiness", generate("tardiness", SIZE, seed=1), ["auto"]
    arrivals = gsp.to_dict(generate("release-tardiness", SIZE, seed=1))
    yield "release-tardiness", gsp.from_dict(arrivals), ["auto"]
    yield "the same, --no-preempt", gsp.from_dict(arrivals, preemptive=False), ["auto"]


def _longest(delays: list[float | None]) -> float | None:
    return max((delay for delay in delays if delay is not None), default=None)


def _after_limit(instance: Instance, name: str, moment: float) -> float | None:
    pipeline = gsp.get_pipeline(name)
    started = time.perf_counter()
    result = gsp.solve(instance, pipeline, eps=EPS, time_limit=moment)
    delay = time.perf_counter() - started - moment
    gsp.verify_result(instance, result)
    return None if result.stopped == "done" and delay < 0 else max(0.0, delay)


def _after_ctrl_c(instance: Instance, name: str, moment: float) -> float | None:
    """The delay counts from when the signal was due, even if the solver held up its sender."""
    pipeline, cancel = gsp.get_pipeline(name), threading.Event()
    signal.signal(signal.SIGINT, lambda *_: cancel.set())  # As the command line does.
    keyboard = threading.Timer(moment, os.kill, (os.getpid(), signal.SIGINT))
    started = time.perf_counter()
    keyboard.start()
    result = gsp.solve(instance, pipeline, eps=EPS, cancel=cancel)
    delay = time.perf_counter() - started - moment
    keyboard.cancel()
    keyboard.join()
    gsp.verify_result(instance, result)
    return None if delay < 0 else delay
