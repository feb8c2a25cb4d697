"""A schedule as a Gantt chart with due dates, and beside it what each job costs."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gsp_fast.model.arrays import Flags, Floats
from gsp_fast.model.result import ScheduledJob
from gsp_fast.model.schedule import ScheduleInstance

from . import chart
from .chart import BLUE, GREY, INK, LABELLED_ROWS, ORANGE
from .text import number

# A date further out than this share of the schedule's length is marked at the edge.
_REACH = 0.25
_NAMED_JOBS = 12


def draw_schedule(
    figure: Figure, jobs: Sequence[ScheduledJob], indices: list[int], instance: ScheduleInstance
) -> None:
    figure.set_figheight(chart.inches_for(len(jobs)) + 1.6)
    times, costs = figure.subplots(1, 2, sharey=True, width_ratios=(5, 1))
    completions = np.array([job.completion for job in jobs], dtype=float)
    dues = chart.floats(instance.dues, indices)
    deadlines = chart.floats(instance.deadlines, indices)
    releases = chart.floats(instance.releases, indices)
    late = completions > dues
    first, last = _span(releases, completions, np.concatenate([dues, deadlines]))

    _draw_work(times, jobs, late, "on time" if instance.dues.given.any() else "work")
    if len(jobs) <= LABELLED_ROWS and late.any():
        since = np.maximum(dues[late], first)
        times.hlines(np.flatnonzero(late), since, completions[late], ORANGE, lw=0.9, zorder=0.9)
    if len(set(releases.tolist())) > 1:
        _mark(times, releases, (first, last), "release", marker="o", color=GREY)
    _mark(times, dues, (first, last), "due", marker="d", color=INK)
    _mark(times, deadlines, (first, last), "deadline", marker="X", color="#b3261e")
    chart.label_rows(times, [chart.label(job.id) for job in jobs], "jobs in order of completion")
    chart.label_times(times, first, last, instance.source.timeline)
    _draw_costs(costs, jobs, late)


def _span(releases: Floats, completions: Floats, dates: Floats) -> tuple[float, float]:
    if not len(completions):
        return 0.0, 1.0
    first, last = releases.min(), completions.max()
    reach = _REACH * (last - first)
    near = dates[(first - reach <= dates) & (dates <= last + reach)]
    return float(near.min(initial=first)), float(near.max(initial=last))


def _draw_work(axes: Axes, jobs: Sequence[ScheduledJob], late: Flags, on_time: str) -> None:
    pieces = [
        (row, start, end)
        for row, job in enumerate(jobs)
        for start, end in job.pieces or [(job.completion, job.completion)]
    ]
    table = np.array(pieces, dtype=float).reshape(-1, 3)
    is_late = late[table[:, 0].astype(int)]
    outline = 0.8 if len(jobs) <= LABELLED_ROWS else 2.0
    for chosen, color, name in ((~is_late, BLUE, on_time), (is_late, ORANGE, "late")):
        chart.draw_bars(axes, *table[chosen].T, color=color, label=name, lw=outline)


def _mark(
    axes: Axes, dates: Floats, span: tuple[float, float], name: str, *, marker: str, color: str
) -> None:
    """Marks each row's date, or points to it if it is off the chart."""
    rows = np.arange(len(dates))
    inside = np.clip(dates, *span)
    size = 5.0 if len(dates) <= LABELLED_ROWS else max(0.5, 60 / len(dates) ** 0.5)
    kinds = ((dates == inside, marker, name), (dates < inside, "<", ""), (dates > inside, ">", ""))
    for chosen, shape, legend in kinds:
        if chosen.any():
            (marks,) = axes.plot(inside[chosen], rows[chosen], ls="", marker=shape, label=legend)
            marks.set(color=color, markersize=min(size, 5.0), markeredgewidth=0)
            marks.set_rasterized(chart.is_crowded(len(dates)))


def _draw_costs(axes: Axes, jobs: Sequence[ScheduledJob], late: Flags) -> None:
    costs = np.array([job.cost for job in jobs], dtype=float)
    for chosen, color in ((~late, BLUE), (late, ORANGE)):
        rows = np.flatnonzero(chosen & (costs > 0))
        chart.draw_bars(axes, rows, np.zeros(len(rows)), costs[rows], color=color)
    if len(jobs) <= LABELLED_ROWS:
        for row, job in enumerate(jobs):
            place, text = (costs[row], row), number(job.cost, 6)
            axes.annotate(text, place, (4, 0), textcoords="offset points", va="center", fontsize=8)
        axes.set_xlim(0, 1.4 * costs.max(initial=0) or 1)
        axes.set_xticks([])
    else:
        dearest = _dearest(costs)
        names = [f"{chart.label(jobs[row].id)}: {number(jobs[row].cost, 6)}" for row in dearest]
        margin = axes.secondary_yaxis("right")
        margin.set_yticks(dearest, names, fontsize=8)
        margin.set_ylabel("costly jobs" if dearest else "")
        axes.set_xlim(0, costs.max() or 1)
        axes.xaxis.set_major_locator(MaxNLocator(2))
    axes.set_xlabel("cost")
    axes.tick_params(axis="y", length=0)


def _dearest(costs: Floats) -> list[int]:
    """The rows of the costliest jobs, far enough apart for their names to fit."""
    rows: list[int] = []
    for row in np.argsort(-costs, kind="stable")[: 10 * _NAMED_JOBS].tolist():
        if costs[row] > 0 and all(
            abs(row - other) > len(costs) / (3 * _NAMED_JOBS) for other in rows
        ):
            rows.append(row)
    return rows[:_NAMED_JOBS]
