"""Which stages ran, for how long, and what they counted."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from gsp_fast.model.result import StageRecord

from .clock import Clock


class Trace:
    """One record a stage name, in order of first call. Repeated calls add up."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._seconds: dict[str, float] = {}
        self._counts: dict[str, Counter[str]] = {}
        self._running: list[str] = []
        self._since = 0.0
        self._counting = threading.Lock()

    @property
    def current(self) -> str:
        return self._running[-1] if self._running else ""

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        self._charge()
        # A pipeline may run another inside a stage. Its own stages still keep their order.
        self._seconds[name] = (
            self._seconds.get(name, 0.0) if self._running else self._seconds.pop(name, 0.0)
        )
        self._running.append(name)
        self.count("calls", 1)
        try:
            yield
        finally:
            self._charge()
            self._running.pop()

    def count(self, what: str, amount: int) -> None:
        with self._counting:
            self._counts.setdefault(self.current, Counter())[what] += int(amount)

    def records(self) -> tuple[StageRecord, ...]:
        return tuple(
            StageRecord(name, seconds, dict(self._counts[name]))
            for name, seconds in self._seconds.items()
        )

    def _charge(self) -> None:
        now = self._clock.elapsed()
        if self._running:
            self._seconds[self.current] += max(0.0, now - self._since)
        self._since = now
