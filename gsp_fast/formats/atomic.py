"""Writing a file so that readers find the old contents or the new, and never a part."""

import os
import secrets
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from gsp_fast.model.errors import InputError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` if the block ends without an exception."""
    with _draft_for(path) as (target, draft, file):
        yield file
        file.flush()
        os.fsync(file.fileno())
        file.close()
        with suppress(OSError):  # There is no old file, or the file system has no permissions.
            shutil.copymode(target, draft)
        draft.replace(target)


def check_writable(path: Path) -> None:
    """Raises the InputError that `replacing` would, and leaves everything as it was."""
    with _draft_for(path):
        pass


def check_not_an_input(path: Path, inputs: Iterable[object]) -> None:
    """Raises InputError if writing `path` would destroy one of the paths among `inputs`."""
    for source in inputs:
        with suppress(OSError):  # One of the two does not exist.
            if isinstance(source, str | os.PathLike) and path.samefile(source):
                raise unwritable(path, "it is an input of this run; choose another name")


def format_of(path: Path, known: Collection[str]) -> str:
    """The file's extension, which must be one of `known`."""
    extension = path.suffix.lower().removeprefix(".")
    if extension not in known:
        endings = ", ".join(f".{name}" for name in known)
        raise InputError(f"the name must end in one of {endings}", file=str(path))
    return extension


def unwritable(path: Path, why: str | OSError) -> InputError:
    reason = why if isinstance(why, str) else (why.strerror or str(why)).lower()
    return InputError(f"cannot be written: {reason}", file=str(path))


@contextmanager
def _draft_for(path: Path) -> Iterator[tuple[Path, Path, BinaryIO]]:
    target = Path(os.path.realpath(path))  # A link keeps pointing at the file.
    draft = target.parent / f".gsp-{secrets.token_hex(6)}.tmp"
    try:
        if not target.parent.is_dir():
            raise unwritable(path, f"there is no folder {target.parent}")
        if target.exists() and not target.is_file():
            raise unwritable(path, "it is a folder" if target.is_dir() else "it is no plain file")
        if target.exists() and not os.access(target, os.W_OK):
            raise unwritable(path, "it is read-only")
        with draft.open("xb") as file:
            yield target, draft, file
    except OSError as fault:
        raise unwritable(path, fault) from None
    finally:
        with suppress(OSError):
            draft.unlink()
