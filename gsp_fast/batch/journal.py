"""The results file of a batch, which is also its record of what is done.

Each line is appended whole and synced, so a crash can tear only the last. The next run cuts that
off, and solves its instance again.
"""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO, NamedTuple, Self

from gsp_fast.formats.atomic import replacing, unwritable
from gsp_fast.formats.write import json_line
from gsp_fast.model.errors import InputError

from .task import Line


class Record(NamedTuple):
    status: str
    error_kind: str | None


class Journal:
    """Within a `with` block, no other batch can write to the file."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files = ExitStack()
        self.records: dict[str, Record] = {}
        """What the file held for each key when it was opened."""

    def __enter__(self) -> Self:
        with ExitStack() as self._files:
            self._open()
            self._recover()
            self._files = self._files.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._files.close()

    def append(self, line: Line) -> None:
        if self.records.pop(line["key"], None):
            self._remove(line["key"])
        self._write(json_line(line).encode())

    def _open(self) -> None:
        if self._path.exists() and not self._path.is_file():
            raise unwritable(self._path, "it is no plain file")
        try:
            self._file = self._files.enter_context(self._path.open("a+b", buffering=0))
            _lock(self._file)
        except BlockingIOError:
            raise unwritable(self._path, "another batch is writing to it") from None
        except OSError as fault:
            raise unwritable(self._path, fault) from None

    def _lines(self) -> Iterator[tuple[bytes, Line | None]]:
        """Each line's bytes, and its contents unless it is blank or torn."""
        with self._path.open("rb") as file:
            for row, raw in enumerate(file, 1):
                try:
                    line = json.loads(raw)
                except (ValueError, RecursionError):
                    line = None
                # After a power cut, the end of a file can hold zeros.
                torn = line is None and raw[:1] in b"{\0" and not raw.endswith(b"\n")
                if torn or raw.isspace():
                    yield raw, None
                elif isinstance(line, dict) and isinstance(line.get("key"), str):
                    yield raw, line
                else:
                    problem = "is no result of a batch, so the file is left alone; choose another"
                    raise InputError(problem, file=str(self._path), row=row)

    def _recover(self) -> None:
        raw, line = b"\n", None
        for raw, line in self._lines():  # noqa: B007
            if line:
                self.records[line["key"]] = Record(str(line.get("status")), line.get("error_kind"))
        if line and not raw.endswith(b"\n"):
            self._write(b"\n")
        elif not raw.endswith(b"\n"):
            self._file.truncate(self._path.stat().st_size - len(raw))

    def _remove(self, key: str) -> None:
        """Drops the error line of an instance that has been tried again."""
        if sys.platform == "win32":  # There, an open file cannot be replaced.
            self._file.close()
        with replacing(self._path) as file:
            file.writelines(raw for raw, line in self._lines() if line and line["key"] != key)
        former = self._file
        self._open()
        former.close()

    def _write(self, data: bytes) -> None:
        try:
            while data:
                data = data[self._file.write(data) :]
            os.fsync(self._file.fileno())
        except OSError as fault:
            raise unwritable(self._path, fault) from None


def _lock(file: BinaryIO) -> None:
    """The system lets go of the lock when the process ends, however it ends."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
