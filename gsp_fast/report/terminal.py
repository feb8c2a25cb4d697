"""Results as text: a table of the solution and a summary, or several results side by side."""

from collections.abc import Sequence

import attrs

from gsp_fast.model.answer import Instance
from gsp_fast.model.result import Result, ScheduledJob
from gsp_fast.model.sheet import Columns, tabulate

from .screen import Screen
from .summary import effort, headline, remarks
from .text import counted, percent, printable

# A terminal gets both ends of a long table, and a pipe all of it.
MOST_ROWS = 60
_FIRST_ROWS, _LAST_ROWS = 20, 10

_SHOWN = (
    *("id", "release", "start", "end", "completion", "due", "deadline", "tardiness"),
    *("count", "size", "unit_cost", "cost"),
)
_HEADERS = {"completion": "end", "tardiness": "late by", "unit_cost": "each"}
_SPARE = ("release", "deadline", "each", "size", "late by", "due")


def describe(result: Result, instance: Instance, screen: Screen) -> str:
    """The summary comes last, where it stays in view."""
    noun = "job" if result.problem == "schedule" else "task"
    size = counted(len(instance), noun)
    if result.chosen is not None:
        size = f"{len(result.chosen):,} of {size} chosen"
    title = f"{printable(result.name)}: " if result.name else ""
    table = [*_solution(result, instance, screen), ""] if result.jobs or result.chosen else []
    summary = [screen.bold(headline(result)), *remarks(result), f"{title}{size}; {effort(result)}"]
    return "\n".join([*table, *summary, ""])


def side_by_side(results: Sequence[Result], promises: Sequence[str], screen: Screen) -> str:
    """One row for each result, with the words of its pipeline's promise."""
    columns: Columns = {
        "pipeline": [result.pipeline for result in results],
        "status": [result.status for result in results],
        "cost": [result.cost for result in results],
        "lower bound": [result.lower_bound for result in results],
        "gap": [percent(result.gap) for result in results],
        "speed": [round(result.speed, 4) for result in results],
        "promise": promises,
        "guarantee": [result.guarantee and round(result.guarantee, 4) for result in results],
        "seconds": [round(result.seconds, 3) for result in results],
    }
    if all(result.speed == 1 for result in results):
        del columns["speed"]
        notes = []
    else:
        notes = ["A cost at a speed above 1 needs a machine that many times as fast."]
    for result in results:
        told = filter(None, (result.reason, *result.notes))
        notes += [printable(f"{result.pipeline}: {note}") for note in told]
    table = screen.table(columns, spare=("promise", "gap", "status"))
    return "\n".join([*table, *([""] if notes else []), *notes, ""])


def _solution(result: Result, instance: Instance, screen: Screen) -> list[str]:
    rows = len(result.jobs or result.chosen or ())
    if screen.width is None or rows <= MOST_ROWS:
        return screen.table(_columns(result, instance), _SPARE)
    ends = attrs.evolve(
        result,
        jobs=result.jobs and result.jobs[:_FIRST_ROWS] + result.jobs[-_LAST_ROWS:],
        chosen=result.chosen and result.chosen[:_FIRST_ROWS] + result.chosen[-_LAST_ROWS:],
    )
    lines = screen.table(_columns(ends, instance), _SPARE)
    last_lines = _LAST_ROWS + sum(_further(job) for job in (result.jobs or ())[-_LAST_ROWS:])
    hidden = rows - _FIRST_ROWS - _LAST_ROWS
    lines.insert(-last_lines, f"... {hidden:,} more rows; --out plan.csv saves them all")
    return lines


def _columns(result: Result, instance: Instance) -> Columns:
    """A split job has one row for each piece. Its last row has its other figures."""
    jobs = result.jobs or ()
    if any(map(_further, jobs)):
        result = attrs.evolve(result, jobs=tuple(piece for job in jobs for piece in _pieces(job)))
    everything = tabulate(result, instance).columns
    columns = {name: list(everything[name]) for name in _SHOWN if name in everything}
    row = 0
    for job in jobs:
        for piece in range(len(job.pieces) if _further(job) else 0):
            columns["id"][row + piece] = f"{job.id} ({piece + 1}/{len(job.pieces)})"
        for name in columns.keys() - {"id", "start", "completion"}:
            columns[name][row : row + _further(job)] = [None] * _further(job)
        row += 1 + _further(job)
    return {_HEADERS.get(name, name): cells for name, cells in columns.items()}


def _pieces(job: ScheduledJob) -> list[ScheduledJob]:
    return [job._replace(completion=piece[1], pieces=(piece,)) for piece in job.pieces] or [job]


def _further(job: ScheduledJob) -> int:
    """How many pieces the job has beyond one."""
    return max(0, len(job.pieces) - 1)
