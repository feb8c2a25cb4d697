"""The plain HiGHS MILP of a cover: an integer variable a task, and a row a stretch of time."""

import time
from typing import NamedTuple

import numpy as np

from gsp_fast.model.cover import CoverInstance


class MilpRun(NamedTuple):
    cost: int | None
    proved: bool
    seconds: float


def solve_milp(instance: CoverInstance, time_limit: float) -> MilpRun:
    """For whole-number data. Only the gap departs from HiGHS's defaults: a proof needs it at 0."""
    import highspy

    asked = instance.demand
    spans = [
        column.over(1) for column in (instance.starts, instance.ends, asked.starts, asked.ends)
    ]
    cuts = np.unique(np.concatenate(spans))
    starts, ends, asked_from, asked_to = (np.searchsorted(cuts, times) for times in spans)
    changes = np.zeros(len(cuts))
    np.add.at(changes, asked_from, asked.amounts.over(1))
    np.subtract.at(changes, asked_to, asked.amounts.over(1))
    demand = np.cumsum(changes)

    lengths, tasks = ends - starts, len(instance)
    offsets = np.cumsum(lengths) - lengths
    rows = np.arange(lengths.sum()) + np.repeat(starts - offsets, lengths)
    sizes, costs, counts = (
        np.array(column.over(1), float)
        for column in (instance.sizes, instance.costs, instance.counts)
    )
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(option, value)
    solver.setOptionValue("time_limit", float(time_limit))
    solver.addRows(len(demand), demand, np.full(len(demand), np.inf), 0, [], [], [])
    entries = (len(rows), offsets, rows, np.repeat(sizes, lengths))
    solver.addCols(tasks, costs, np.zeros(tasks), counts, *entries)
    solver.changeColsIntegrality(tasks, np.arange(tasks), np.ones(tasks, np.uint8))

    started = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - started
    found = solver.getSolution()
    cost = round(costs @ np.round(found.col_value)) if found.value_valid else None
    return MilpRun(cost, solver.getModelStatus().name == "kOptimal", seconds)
