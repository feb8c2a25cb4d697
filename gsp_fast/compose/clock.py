"""The time budget of a run."""

import threading
import time


class Clock:
    """Counts the seconds of a run, less those spent compiling, and knows when to stop."""

    def __init__(self, limit: float, cancel: threading.Event | None = None) -> None:
        self.limit = limit
        """When the stages should stop searching."""
        self.cancel = cancel or threading.Event()
        self.ran_out = False
        """Whether a stage has been told that the time is up."""
        self._started = time.perf_counter()
        self._paused_at: float | None = None
        self._pauses = 0

    def elapsed(self) -> float:
        return (self._paused_at or time.perf_counter()) - self._started

    def remaining(self) -> float:
        left = max(0.0, self.limit - self.elapsed())
        self.ran_out |= left == 0
        return 0.0 if self.cancel.is_set() else left

    def pause(self) -> None:
        self._pauses += 1
        if self._pauses == 1:
            self._paused_at = time.perf_counter()

    def resume(self) -> None:
        # Another thread's compilation may end here without having begun on this clock.
        self._pauses = max(0, self._pauses - 1)
        if self._pauses == 0 and self._paused_at is not None:
            self._started += time.perf_counter() - self._paused_at
            self._paused_at = None
