"""A fresh process for each solver, so that its peak memory is its own."""

import multiprocessing
import os
import re
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

import gsp_fast as gsp
from gsp_fast.model.answer import Instance

Returned = TypeVar("Returned")


class Run(NamedTuple):
    result: gsp.Result
    seconds: float
    """The wall time of the whole call."""


class Worker:
    """Use it in a `with` block. It runs one call at a time, while this process waits."""

    def __init__(self) -> None:
        self._pool = ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn"))
        self._warm = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def call(self, function: Callable[..., Returned], *args: Any, **kwargs: Any) -> Returned:
        return self._pool.submit(function, *args, **kwargs).result()

    def solve(self, instance: Instance, pipeline: str = "auto", **options: Any) -> Run:
        """Times `gsp.solve`, with the kernels already loaded from the cache."""
        if not self._warm:
            self.call(gsp.warmup)
            self._warm = True
        return self.call(_timed_solve, instance, pipeline, options)

    def peak_mib(self) -> int:
        return self.call(_peak_mib)


def _timed_solve(instance: Instance, pipeline: str, options: dict[str, Any]) -> Run:
    named = gsp.get_pipeline(pipeline)
    started = time.perf_counter()
    result = gsp.solve(instance, named, **options)
    return Run(result, time.perf_counter() - started)


def peak_mib_of(process: int) -> int | None:
    """The peak resident memory of a running process, where the system is Linux."""
    try:
        peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text())
    except OSError:
        return None
    return int(peak[1]) // 1024 if peak else None


def _peak_mib() -> int:
    # Linux's rusage would include the parent's memory from before the exec. macOS counts bytes.
    return peak_mib_of(os.getpid()) or resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20
