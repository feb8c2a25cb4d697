"""A cover as supply against demand, and under that the tasks taken."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gsp_fast.model.arrays import Floats
from gsp_fast.model.cover import CoverInstance
from gsp_fast.model.result import ChosenTask

from . import chart
from .chart import BLUE, ORANGE

_CURVE_INCHES = 2.6
_MOST_BOLD_STEPS = 300


def draw_cover(
    figure: Figure, chosen: Sequence[ChosenTask], indices: list[int], instance: CoverInstance
) -> None:
    inches = chart.inches_for(len(chosen)) / (1 if len(chosen) <= chart.LABELLED_ROWS else 2)
    figure.set_figheight(_CURVE_INCHES + inches + 1.6)
    curves, tasks = figure.subplots(2, 1, sharex=True, height_ratios=(_CURVE_INCHES, inches))
    starts, ends = chart.floats(instance.starts, indices), chart.floats(instance.ends, indices)
    sizes = chart.floats(instance.sizes, indices) * [float(task.count) for task in chosen]
    demand = instance.demand
    asked = [chart.floats(column) for column in (demand.starts, demand.ends, demand.amounts)]
    times = np.unique(np.concatenate([starts, ends, *asked[:2]]))

    if len(times):
        line = 1.6 if len(times) <= _MOST_BOLD_STEPS else 0.6
        style = {"step": "post", "rasterized": chart.is_crowded(len(times))}
        supplied, needed = _total(times, starts, ends, sizes), _total(times, *asked)
        curves.fill_between(times, needed, color=ORANGE, alpha=0.5, lw=0, label="demand", **style)
        curves.fill_between(times, supplied, fc="none", ec=BLUE, lw=line, label="supply", **style)
        chart.label_times(tasks, times[0], times[-1], instance.source.timeline)
    curves.set_ylim(bottom=0)
    curves.set_ylabel("amount")
    curves.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    curves.grid()

    order = np.lexsort((ends, starts))
    chart.draw_bars(tasks, np.arange(len(order)), starts[order], ends[order], color=BLUE)
    names = [_name(chosen[row]) for row in order]
    chart.label_rows(tasks, names, "tasks taken, in order of start")


def _total(times: Floats, starts: Floats, ends: Floats, amounts: Floats) -> Floats:
    """The sum of the amounts that span each time."""
    changes = np.zeros(len(times))
    np.add.at(changes, np.searchsorted(times, starts), amounts)
    np.subtract.at(changes, np.searchsorted(times, ends), amounts)
    return np.cumsum(changes)


def _name(task: ChosenTask) -> str:
    copies = "" if task.count == 1 else f"{task.count} \N{MULTIPLICATION SIGN} "
    return copies + chart.label(task.id)
