"""Messages, and under them on a terminal one line that keeps changing."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self, TextIO

from gsp_fast.model.progress import Progress

from .screen import Screen
from .text import number, percent, printable, shortened, width_of

COMPILING = "Compiling the solver for this machine. This happens once, outside the time limit."

_REDRAW_SECONDS = 0.1


class StatusLine:
    """Within a `with` block, a terminal shows whatever `text` returns, ten times a second."""

    def __init__(self, stream: TextIO) -> None:
        self.text: Callable[[], str] = str
        self.live = stream.isatty()
        self._stream = stream
        self._shown = 0
        self._said: set[str] = set()
        self._lock = threading.RLock()
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        if self.live:
            threading.Thread(target=self._keep_drawing, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._closed.set()
            self._draw("")

    def say(self, message: str) -> None:
        with self._lock:
            self._draw("")
            self._write(printable(message) + "\n")

    def say_once(self, message: str) -> None:
        with self._lock:
            if message not in self._said:
                self._said.add(message)
                self.say(message)

    def _keep_drawing(self) -> None:
        while not self._closed.wait(_REDRAW_SECONDS):
            with self._lock:
                if not self._closed.is_set():
                    self._draw(printable(self.text()))

    def _draw(self, text: str) -> None:
        if text or self._shown:
            # A line that wrapped could not be drawn over.
            text = shortened(text, (Screen.of(self._stream).width or 1) - 1)
            self._write(f"\r{text}{' ' * (self._shown - width_of(text))}\r")
            self._shown = width_of(text)

    def _write(self, text: str) -> None:
        with suppress(OSError):  # A run goes on when nobody listens to its messages.
            self._stream.write(text)
            self._stream.flush()


class RunWatch:
    """Pass it as `on_progress`, and the line shows the cost, bound and gap so far."""

    def __init__(self, line: StatusLine, cancel: threading.Event) -> None:
        self._line = line
        self._cancel = cancel
        self.begin("")

    def begin(self, pipeline: str) -> None:
        self._pipeline = pipeline
        self._started = time.monotonic()
        self._cost: float | None = None
        self._bound: float | None = None
        self._stage = ""
        self._line.text = self.__str__

    def __call__(self, progress: Progress) -> None:
        if progress.compiling:
            self._line.say_once(COMPILING)
            self._stage = "compiling"
            return
        self._started, self._stage = time.monotonic() - progress.seconds, progress.stage
        self._cost = self._cost if progress.cost is None else progress.cost
        self._bound = self._bound if progress.lower_bound is None else progress.lower_bound

    def __str__(self) -> str:
        if self._cancel.is_set():
            return "Stopping with the best so far. Ctrl-C again quits at once."
        cost, bound = self._cost, self._bound
        parts = [self._pipeline, f"{time.monotonic() - self._started:.1f} s"]
        if cost is not None:
            parts.append(f"cost {number(cost)}")
        if bound is not None:
            parts.append(f"bound {number(bound)}")
        if cost is not None and bound:
            parts.append(f"gap {percent(max(0.0, cost / bound - 1))}")
        return "  ".join(filter(None, [*parts, self._stage]))
