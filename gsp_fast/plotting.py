"""Saving a picture of a result."""

import os
from pathlib import Path

from .formats.atomic import format_of, replacing
from .model.answer import Instance
from .model.result import Result

PLOT_FORMATS = ("png", "svg", "pdf")


def plot(result: Result, instance: Instance, path: str | os.PathLike[str]) -> None:
    """Saves a Gantt chart, or supply against demand, as png, svg or pdf by the extension.

    The file is replaced in one step. Raises InputError if it cannot be written, or if the result
    holds no solution.
    """
    from .report.picture import render  # matplotlib is slow to import.

    path = Path(path)
    picture = render(result, instance, format_of(path, PLOT_FORMATS))
    with replacing(path) as file:
        file.write(picture)
