"""The workers of a Dask cluster. Its scheduler moves a dead worker's tasks to the others."""

import secrets
from importlib import import_module
from queue import SimpleQueue
from typing import Any, Self

from gsp_fast.model.errors import InputError
from gsp_fast.scripts import describe_fault

from .task import Line, Task, perform

_CONNECT_SECONDS = 10


class ClusterWorkers:
    """Use it in a `with` block. The workers need gsp-fast, but none of the input files."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._pending: dict[Any, Task] = {}
        self._finished: SimpleQueue[Any] = SimpleQueue()

    def __enter__(self) -> Self:
        try:
            dask = import_module("distributed")
        except ImportError:
            problem = 'needs Dask: in the project\'s folder, run pip install ".[cluster]"'
            raise InputError(problem, field="scheduler") from None
        if not self._address.strip():  # Dask would start a cluster of its own.
            raise InputError("must be an address, such as tcp://127.0.0.1:8786", field="scheduler")
        try:
            self._client = dask.Client(
                self._address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except Exception as fault:
            raise self._unreachable(f"cannot be reached: {fault}") from None
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def capacity(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except Exception:
            raise self._lost() from None

    def submit(self, task: Task) -> None:
        if self._client.status != "running":
            raise self._lost()
        # Without a key, Dask would hash the whole instance to make one.
        future = self._client.submit(perform, task, key=f"gsp-{secrets.token_hex(16)}")
        self._pending[future] = task
        future.add_done_callback(self._finished.put)

    def next_line(self, timeout: float) -> Line:
        while True:
            future = self._finished.get(timeout=timeout)
            if self._client.status != "running" or future.cancelled():
                raise self._lost()
            if future.done():
                break
            future.add_done_callback(self._finished.put)  # The result died with its worker.
        task = self._pending.pop(future)
        try:
            line: Line = future.result()
        except Exception as fault:
            if future.status != "error":
                raise self._lost() from None
            return task.failure("fault", describe_fault(fault))
        return line

    def _lost(self) -> InputError:
        return self._unreachable("no longer answers; run the same command again to go on")

    def _unreachable(self, problem: str) -> InputError:
        return InputError(problem, field="scheduler", value=self._address)
