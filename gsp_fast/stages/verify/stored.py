"""Checking a finished result afresh, such as one read from a file."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction

from gsp_fast.model.answer import Instance, Purchase, Timetable
from gsp_fast.model.cover import CoverInstance
from gsp_fast.model.errors import VerificationError
from gsp_fast.model.limits import RELATIVE_TOLERANCE
from gsp_fast.model.numbers import Exact, Plain, plain
from gsp_fast.model.result import ChosenTask, Result, ScheduledJob
from gsp_fast.model.schedule import ScheduleInstance

from .cover import check_purchase
from .schedule import check_timetable

# A float in a result stands for an exact number this many last places away, at most.
_LAST_PLACES = 2


def verify_result(instance: Instance, result: Result) -> None:
    """Raises VerificationError unless the solution is valid, costs what the result says, and
    agrees with the stated bound, status and guarantee. The bound itself is not proved again.
    """
    if result.problem != instance.problem:
        raise VerificationError(f"the result is for a {result.problem}, not a {instance.problem}")
    if isinstance(instance, ScheduleInstance) and result.jobs is not None:
        cost = _check_jobs(instance, result.jobs, result.speed)
    elif isinstance(instance, CoverInstance) and result.chosen is not None:
        cost = _check_chosen(instance, result.chosen)
    else:
        raise VerificationError(f"the result is {result.status} and holds no solution to check")
    if result.cost is None or not _spells(result.cost, cost):
        raise VerificationError(f"the cost is {plain(cost)}, not {result.cost}")
    _check_claims(result, result.cost)


def _check_claims(result: Result, cost: Plain) -> None:
    bound = result.lower_bound or 0
    slack = 1 if isinstance(cost, int) and isinstance(bound, int) else 1 + RELATIVE_TOLERANCE
    if result.status not in ("optimal", "feasible"):
        raise VerificationError(f"the status is {result.status}, but there is a solution")
    if result.speed == 1 and bound > cost * slack:
        raise VerificationError(f"the lower bound {bound} is above the cost {cost}")
    # At speed 1 an optimal result states its cost as its bound, so there is nothing to forgive.
    forgiven = slack if result.speed == 1 else 1 + RELATIVE_TOLERANCE
    if result.status == "optimal" and cost > bound * forgiven:
        raise VerificationError(f"the status is optimal, but the bound {bound} is below the cost")
    if result.guarantee is not None and cost > result.guarantee * bound * (1 + RELATIVE_TOLERANCE):
        raise VerificationError(
            f"the bound {bound} does not prove the guarantee {result.guarantee}"
        )


def _check_chosen(instance: CoverInstance, chosen: Sequence[ChosenTask]) -> Exact:
    counts = [0] * len(instance)
    for index, task in zip(_indices(instance, (task.id for task in chosen)), chosen, strict=True):
        counts[index] = task.count
    return check_purchase(instance, Purchase(counts=tuple(counts)))[0]


def _check_jobs(instance: ScheduleInstance, jobs: Sequence[ScheduledJob], speed: Plain) -> Exact:
    indices = _indices(instance, (job.id for job in jobs))
    if missing := set(range(len(instance))) - set(indices):
        raise VerificationError(f"job {instance.ids[min(missing)]!r} is missing")
    if speed <= 0:
        raise VerificationError(f"the speed is {speed}, but must be above 0")
    pieces = [
        (start, end, index)
        for index, job in zip(indices, jobs, strict=True)
        for start, end in job.pieces
        if instance.durations.number(index) or start != end
    ]
    pieces.sort(key=lambda piece: piece[:2])
    cost, true_jobs = check_timetable(instance, _replay(instance, pieces, Fraction(str(speed))))
    truths = {job.id: job for job in true_jobs}
    for position, job in enumerate(jobs):
        for field in ("completion", "cost"):
            stated, true = getattr(job, field), getattr(truths[job.id], field)
            if not _spells(stated, true):
                raise VerificationError(f"the {field} of job {job.id!r} is {true}, not {stated}")
        if position and job.completion < jobs[position - 1].completion:
            raise VerificationError(f"job {job.id!r} is not listed in order of completion")
    return cost


def _replay(
    instance: ScheduleInstance, pieces: list[tuple[Plain, Plain, int]], speed: Fraction
) -> Timetable:
    """Reads each time as the exact event that it spells: a release, or the end of some work.

    A time that spells no event is taken at face value.
    """
    releases = sorted({instance.releases.number(job) for job in range(len(instance))})
    left = [instance.durations.number(job) / speed for job in range(len(instance))]

    def read(stated: Plain, event: Exact) -> Exact:
        literal = Fraction(str(stated))
        after = bisect_left(releases, literal)
        events = (event, *releases[max(0, after - 1) : after + 1])
        return next((time for time in events if _spells(stated, time)), literal)

    starts: list[Exact] = []
    ends: list[Exact] = []
    for start, end, job in pieces:
        starts.append(read(start, max(ends[-1] if ends else 0, instance.releases.number(job))))
        ends.append(read(end, starts[-1] + left[job]))
        left[job] -= ends[-1] - starts[-1]
    scale = math.lcm(*{time.denominator for time in starts + ends})
    return Timetable(
        jobs=tuple(job for _, _, job in pieces),
        starts=tuple(int(time * scale) for time in starts),
        ends=tuple(int(time * scale) for time in ends),
        denominator=scale,
        speed=speed,
    )


def _spells(stated: Plain, number: Exact | Plain) -> bool:
    if isinstance(stated, int):
        return stated == number
    return abs(stated - float(number)) <= _LAST_PLACES * math.ulp(stated)


def _indices(instance: Instance, ids: Iterable[str]) -> list[int]:
    unused = {name: index for index, name in enumerate(instance.ids)}
    indices = []
    for name in ids:
        if name not in unused:
            fault = "appears twice" if name in instance.ids else "is not in the instance"
            raise VerificationError(f"{name!r} {fault}")
        indices.append(unused.pop(name))
    return indices
