"""The process around a command: its streams, Ctrl-C, and how it ends."""

import gc
import io
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from functools import partial

from gsp_fast.model.errors import InputError, VerificationError

# `timeout` and some launchers deliver one Ctrl-C twice.
_ECHO_SECONDS = 0.2


class Exit(IntEnum):
    SOLVED = 0
    FAULT = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NOTHING_FOUND = 4
    INTERRUPTED = 130


def claim_process() -> None:
    """From here on Ctrl-C quits quietly, and only `emit` and help reach standard output.

    Raising KeyboardInterrupt would not do: in an import or a destructor, it is turned into
    another error or is lost.
    """
    signal.signal(signal.SIGINT, lambda *_: _quit("Interrupted."))
    for descriptor, name in enumerate(("stdout", "stderr"), 1):
        if getattr(sys, name) is None:  # It was closed before we started.
            _discard(descriptor)
            setattr(sys, name, os.fdopen(descriptor, "w", closefd=False))
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout is sys.__stdout__:
        # Compiled libraries print to descriptor 1, which would corrupt --json.
        encoding = sys.stdout.encoding
        sys.stdout = os.fdopen(os.dup(1), "w", encoding=encoding, errors="backslashreplace")
        os.dup2(2, 1)


def release_process() -> None:
    """Prepares for a quick and quiet end."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Python would try again as it ends, complain, and change the exit code.
            _discard(stream.fileno())
    gc.freeze()  # Collecting numba's objects takes longer than solving a small instance.


def guarded(command: Callable[[], Exit]) -> Exit:
    """Runs the command, and turns whatever it raises into a message and an exit code."""
    try:
        return command()
    except KeyboardInterrupt:
        say("Interrupted.")
        return Exit.INTERRUPTED
    except (Exception, SystemExit) as fault:
        return complain(fault)


def complain(fault: BaseException) -> Exit:
    if os.environ.get("GSP_TRACEBACK"):
        traceback.print_exception(fault)
    say(_complaint(fault))
    return Exit.BAD_INPUT if isinstance(fault, InputError) else Exit.FAULT


def _complaint(fault: BaseException) -> str:
    if isinstance(fault, InputError):
        return f"Error: {fault}"
    if isinstance(fault, VerificationError):
        return f"Verification failed: {fault}"
    if isinstance(fault, MemoryError):
        return "Error: out of memory."
    from gsp_fast.scripts import describe_fault

    return f"The run failed: {describe_fault(fault)}. Set GSP_TRACEBACK=1 to see more."


def emit(text: str) -> None:
    """Writes a result to standard output. A reader that has left, such as `head`, is no error."""
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as fault:
        if not isinstance(fault, BrokenPipeError):
            raise InputError(f"standard output cannot be written: {fault.strerror}") from None


def say(message: str) -> None:
    """Writes a line to standard error."""
    from gsp_fast.report.text import printable

    with suppress(OSError):
        print(printable(message), file=sys.stderr, flush=True)


def _discard(descriptor: int) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)


class Patience:
    """The first Ctrl-C sets `cancel`, so that the work can end in good order. The second quits."""

    def __init__(self) -> None:
        self.cancel = threading.Event()
        self._first = 0.0

    @contextmanager
    def working(self) -> Iterator[None]:
        with _on_ctrl_c(partial(self._handle, partial(_quit, "Interrupted."))):
            yield

    @contextmanager
    def saving(self) -> Iterator[None]:
        """Here the second Ctrl-C raises KeyboardInterrupt, so that no draft file stays behind."""
        with _on_ctrl_c(partial(self._handle, _interrupt)):
            yield

    def _handle(self, give_up: Callable[[], None]) -> None:
        if not self.cancel.is_set():
            self._first = time.monotonic()
            self.cancel.set()
        elif time.monotonic() - self._first > _ECHO_SECONDS:
            give_up()


@contextmanager
def farewell(message: str) -> Iterator[None]:
    """Ctrl-C quits at once, with this message."""
    with _on_ctrl_c(partial(_quit, message)):
        yield


@contextmanager
def _on_ctrl_c(handle: Callable[[], None]) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    former = signal.signal(signal.SIGINT, lambda *_: handle())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, former)


def _interrupt() -> None:
    raise KeyboardInterrupt


def _quit(message: str) -> None:
    with suppress(OSError):
        os.write(2, (f"\n{message}\n" if os.isatty(2) else f"{message}\n").encode())
    os._exit(Exit.INTERRUPTED)
