"""What both kinds of plot share: bars in rows, their labels, and the axis of time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from gsp_fast.model.arrays import Floats
from gsp_fast.model.column import Column
from gsp_fast.model.source import Timeline

from .text import printable, shortened

# People who confuse red and green can tell these apart.
BLUE, ORANGE, INK, GREY = "#3572b0", "#e0781f", "#222222", "#9aa0a6"

# Up to here every row has a label, and the picture grows to hold them.
LABELLED_ROWS = 60

_ROW_INCHES = 0.24
_CROWDED_INCHES = 7.0
_LONGEST_LABEL = 32
_MOST_VECTOR_SHAPES = 5000
_TIME_TICKS = 7
_DAY_LABELS = 8.5
_HALVINGS = 30


def inches_for(rows: int) -> float:
    return max(1.0, _ROW_INCHES * rows) if rows <= LABELLED_ROWS else _CROWDED_INCHES


def floats(column: Column, indices: Sequence[int] | slice = slice(None)) -> Floats:
    """The column's values, with NaN where there is none."""
    values = column.numerators[indices].astype(float) / float(column.denominator)
    return np.where(column.given[indices], values, np.nan)


def label(text: str) -> str:
    return shortened(printable(text), _LONGEST_LABEL)


def draw_bars(
    axes: Axes, rows: ArrayLike, lefts: ArrayLike, rights: ArrayLike, **style: Any
) -> None:
    """One bar an entry. Each has an outline, so that it shows even if thinner than a pixel."""
    low, high = np.asarray(rows) - 0.32, np.asarray(rows) + 0.32
    corners = np.array([(lefts, low), (rights, low), (rights, high), (lefts, high)], dtype=float)
    if corners.size:
        bars = PolyCollection(list(corners.transpose(2, 0, 1)), linewidths=0.8, snap=False)
        bars.set(**style)
        bars.set_rasterized(is_crowded(corners.shape[2]))
        axes.add_collection(bars)


def is_crowded(shapes: int) -> bool:
    """Whether so many shapes would make an SVG or PDF file slow to open."""
    return shapes > _MOST_VECTOR_SHAPES


def label_rows(axes: Axes, names: Sequence[str], title: str) -> None:
    """Names each row, from the top, or numbers the rows if there are too many."""
    axes.set_ylim(max(len(names), 1) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    if len(names) <= LABELLED_ROWS:
        axes.set_yticks(range(len(names)), names)
        axes.grid(axis="y")
    else:
        ticks = [1, *(int(t) for t in MaxNLocator().tick_values(0, len(names)) if t > 0)]
        ticks = [tick for tick in ticks if tick <= len(names)]
        axes.set_yticks([tick - 1 for tick in ticks], [f"{tick:,}" for tick in ticks])
        axes.set_ylabel(title)


def label_times(axes: Axes, first: float, last: float, timeline: Timeline | None) -> None:
    """With working hours the axis leaves out the pauses, so bars keep their true lengths."""
    margin = 0.015 * (last - first) or max(1.0, 1e-9 * abs(last))
    axes.set_xlim(first - margin, last + margin)
    axes.grid(axis="x")
    if timeline is None:
        axes.set_xlabel("time")
        return
    days = _day_starts(timeline, first, last)
    if len(days) >= 3:
        axes.set_xticks(list(days.values()), list(days), ha="left")
        return
    even = MaxNLocator(_TIME_TICKS, steps=[1, 2, 3, 6, 10]).tick_values(first, last + margin)
    ticks = [float(tick) for tick in even if first <= tick <= last]
    axes.set_xticks(ticks, [timeline.label(tick, end=False).replace(" ", "\n") for tick in ticks])


def _day_starts(timeline: Timeline, first: float, last: float) -> dict[str, float]:
    """Where days begin, by their labels, as closely as those fit. Empty without dates."""

    def day(time: float) -> str | None:
        moment = timeline.moment(time, end=False)
        return None if moment is None else f"{moment:%a}\n{moment:%Y-%m-%d}"

    starts: dict[str, float] = {}
    room = (last - first) / _DAY_LABELS
    while first < last - room / 2 and (name := day(first)):
        starts[name] = first
        low, high, crowded = first + room, last, day(first + room)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            low, high = (middle, high) if day(middle) == crowded else (low, middle)
        if high <= first:  # The span is too short for floats to tell its times apart.
            break
        first = high
    return starts
