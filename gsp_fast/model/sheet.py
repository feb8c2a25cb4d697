"""A solution beside its input, one job or task a row, for people to read."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

import attrs

from .answer import Instance
from .column import Column
from .costs import Expression
from .cover import CoverInstance
from .errors import InputError
from .numbers import Exact, Plain, plain
from .result import ChosenTask, Result, ScheduledJob
from .schedule import ScheduleInstance
from .source import Timeline

Columns = dict[str, Sequence[object]]


@attrs.frozen(kw_only=True)
class Sheet:
    """Columns of equal length. A cell is None where there is no value."""

    columns: Columns
    extras: Columns
    """The user's other columns, under names that none of `columns` has."""


def tabulate(result: Result, instance: Instance, *, datetimes: bool = False) -> Sheet:
    """Jobs in completion order, or the tasks taken. Dates are text unless `datetimes` is set."""
    indices = indices_in(instance, result)
    times = _Times(timeline=instance.source.timeline, datetimes=datetimes)
    if isinstance(instance, ScheduleInstance):
        columns = _job_columns(result.jobs or (), indices, instance, times)
    else:
        columns = _task_columns(result.chosen or (), indices, instance, times)
    extras: Columns = {}
    for header, values in instance.source.extras.items():
        name = header
        # An empty column called Start was waiting for ours.
        if name.casefold() in columns and all(value in (None, "") for value in values):
            continue
        while name.casefold() in columns or name in extras:
            name += " (input)"
        extras[name] = [values[index] for index in indices]
    return Sheet(columns=columns, extras=extras)


def indices_in(instance: Instance, result: Result) -> list[int]:
    """Where the instance has each of the result's jobs or chosen tasks."""
    if result.problem != instance.problem:
        raise InputError(f"the result is for a {result.problem}, not a {instance.problem}")
    entries = result.chosen if result.jobs is None else result.jobs
    if entries is None:
        raise InputError(f"the result is {result.status} and holds no solution to show")
    index_of = {name: index for index, name in enumerate(instance.ids)}
    try:
        return [index_of[entry.id] for entry in entries]
    except KeyError as missing:
        raise InputError(f"the result names {missing}, which the instance lacks") from None


@attrs.frozen(kw_only=True)
class _Times:
    """Shows times the way the input gave them."""

    timeline: Timeline | None
    datetimes: bool

    def text(self, time: Exact | Plain, *, end: bool) -> str:
        return self.timeline.label(time, end=end) if self.timeline else str(time)

    def cell(self, time: Exact | Plain | None, *, end: bool) -> object:
        if time is None or self.timeline is None:
            return plain(time) if isinstance(time, Fraction) else time
        moment = self.timeline.moment(time, end=end) if self.datetimes else None
        return moment or self.timeline.label(time, end=end)

    def column(self, times: Column, indices: Iterable[int], *, end: bool) -> list[object]:
        return [self.cell(times[index], end=end) for index in indices]


def _job_columns(
    jobs: Sequence[ScheduledJob], indices: list[int], instance: ScheduleInstance, times: _Times
) -> Columns:
    starts = (job.pieces[0][0] if job.pieces else job.completion for job in jobs)
    columns: Columns = {
        "id": [job.id for job in jobs],
        "start": [times.cell(start, end=False) for start in starts],
        "completion": [times.cell(job.completion, end=bool(job.pieces)) for job in jobs],
        "cost": [job.cost for job in jobs],
        "duration": _numbers(instance.durations, indices),
        "weight": _numbers(instance.weights, indices),
    }
    if instance.releases.numerators.any():
        columns["release"] = times.column(instance.releases, indices, end=False)
    if instance.dues.given.any():
        columns["due"] = times.column(instance.dues, indices, end=True)
        columns["tardiness"] = [
            _tardiness(job.completion, instance.dues[index])
            for job, index in zip(jobs, indices, strict=True)
        ]
    if instance.deadlines.given.any():
        columns["deadline"] = times.column(instance.deadlines, indices, end=True)
    costs = (instance.costs[index] for index in indices)
    columns["cost_expression"] = [c.text if isinstance(c, Expression) else None for c in costs]
    if any(len(job.pieces) > 1 for job in jobs):
        columns["pieces"] = [_pieces(job, times) for job in jobs]
    return columns


def _task_columns(
    chosen: Sequence[ChosenTask], indices: list[int], instance: CoverInstance, times: _Times
) -> Columns:
    return {
        "id": [task.id for task in chosen],
        "start": times.column(instance.starts, indices, end=False),
        "end": times.column(instance.ends, indices, end=True),
        "count": [task.count for task in chosen],
        "size": _numbers(instance.sizes, indices),
        "unit_cost": _numbers(instance.costs, indices),
        "cost": [
            plain(task.count * instance.costs.number(index))
            for task, index in zip(chosen, indices, strict=True)
        ],
    }


def _numbers(column: Column, indices: list[int]) -> list[Plain]:
    return [plain(top, column.denominator) for top in column.numerators[indices].tolist()]


def _tardiness(completion: Plain, due: Exact | None) -> Plain | None:
    if due is None:
        return None
    # A due date such as 1/3 has no float, so compare the two as the result would spell them.
    if completion <= plain(due):
        return 0
    return plain((completion if isinstance(completion, int) else Fraction(str(completion))) - due)


def _pieces(job: ScheduledJob, times: _Times) -> str:
    return ", ".join(
        f"{times.text(start, end=False)} to {times.text(end, end=True)}"
        for start, end in job.pieces
    )
