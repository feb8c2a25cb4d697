"""Checking a timetable and working out its cost."""

import math
from fractions import Fraction

from gsp_fast.model.answer import Timetable
from gsp_fast.model.column import shared_denominator
from gsp_fast.model.costs import Cost, Expression, Late, Power
from gsp_fast.model.errors import VerificationError
from gsp_fast.model.numbers import Exact, Plain, plain
from gsp_fast.model.result import ScheduledJob
from gsp_fast.model.schedule import ScheduleInstance


def check_timetable(
    instance: ScheduleInstance, timetable: Timetable
) -> tuple[Exact, tuple[ScheduledJob, ...]]:
    """The total cost, and the jobs in completion order. Raises VerificationError at any fault."""
    columns = (instance.durations, instance.releases, instance.dues, instance.deadlines)
    scale = math.lcm(timetable.denominator, shared_denominator(*columns))
    durations, releases, _, deadlines = (column.over(scale) for column in columns)
    stretch, speed = scale // timetable.denominator, timetable.speed

    def fault(job: int, problem: str) -> VerificationError:
        return VerificationError(f"job {instance.ids[job]!r} {problem}")

    pieces: list[tuple[tuple[Plain, Plain], ...]] = [()] * len(instance)
    worked, completions = [0] * len(instance), releases.copy()
    free_from, previous = 0, 0
    for job, start, end in zip(timetable.jobs, timetable.starts, timetable.ends, strict=True):
        start, end = start * stretch, end * stretch
        if not 0 <= job < len(instance):
            raise VerificationError(f"there is no job at index {job}")
        if end <= start:
            raise fault(job, f"has a piece at {plain(start, scale)} that does not last")
        if start < releases[job]:
            raise fault(job, f"starts at {plain(start, scale)}, before its release")
        if start < free_from:
            raise fault(job, f"overlaps job {instance.ids[previous]!r} at {plain(start, scale)}")
        if worked[job] and start > completions[job] and not instance.preemptive:
            raise fault(job, "is interrupted, which this instance forbids")
        pieces[job] += ((plain(start, scale), plain(end, scale)),)
        worked[job] += end - start
        completions[job] = free_from = end
        previous = job
    for job, has_deadline in enumerate(instance.deadlines.given.tolist()):
        if worked[job] * speed.numerator != durations[job] * speed.denominator:
            done, needed = plain(worked[job] * speed, scale), plain(durations[job], scale)
            raise fault(job, f"gets {done} of work, but needs {needed}")
        if has_deadline and completions[job] > deadlines[job]:
            raise fault(job, f"completes at {plain(completions[job], scale)}, after its deadline")

    costs, cost_scale = _costs(instance, completions, scale)
    jobs = tuple(
        ScheduledJob(
            instance.ids[job],
            plain(completions[job], scale),
            plain(costs[job], cost_scale),
            pieces[job],
        )
        for job in sorted(range(len(instance)), key=completions.__getitem__)
    )
    return Fraction(sum(costs), cost_scale), jobs


def cost_at_unit_speed(instance: ScheduleInstance, timetable: Timetable) -> Exact | None:
    """What the same order costs without the speed-up, or None if it then misses a deadline."""
    scale = shared_denominator(
        instance.durations, instance.releases, instance.dues, instance.deadlines
    )
    durations, completions = instance.durations.over(scale), instance.releases.over(scale)
    deadlines = instance.deadlines.over(scale)
    now = 0
    for job in reversed(dict.fromkeys(reversed(timetable.jobs))):
        completions[job] = now = max(now, completions[job]) + durations[job]
        if instance.deadlines.given[job] and now > deadlines[job]:
            return None
    costs, cost_scale = _costs(instance, completions, scale)
    return Fraction(sum(costs), cost_scale)


def _costs(
    instance: ScheduleInstance, completions: list[int], scale: int
) -> tuple[list[Exact], int]:
    """Each job's cost, times the denominator that is returned with them.

    Fractions take microseconds each, so straight-line costs are worked out in integers.
    """
    lines = {cost: _straight_line(cost) for cost in set(instance.costs)}
    factors = math.lcm(*(factor.denominator for line in lines.values() for factor in line or ()))
    whole = {cost: line and [int(f * factors) for f in line] for cost, line in lines.items()}
    denominator = scale * factors * instance.weights.denominator
    weights, has_due = instance.weights.numerators.tolist(), instance.dues.given.tolist()
    releases, dues = instance.releases.over(scale), instance.dues.over(scale)
    costs: list[Exact] = []
    for job, completion in enumerate(completions):
        if line := whole[instance.costs[job]]:
            cost = line[0] * completion + line[1] * (completion - releases[job])
            if has_due[job] and completion > dues[job]:
                cost += line[2] * (completion - dues[job]) + line[3] * scale
            costs.append(weights[job] * cost)
        else:
            time = Fraction(completion, scale) if completion % scale else completion // scale
            costs.append(instance.cost_of(job, time) * denominator)
    return costs, denominator


def _straight_line(cost: Cost) -> list[Exact] | None:
    """The factors on completion, flow, tardiness and lateness, if the cost has no other terms."""
    if not isinstance(cost, Expression):
        return None
    factors: dict[str, Exact] = dict.fromkeys(("completion", "flow", "tardiness", "late"), 0)
    for term in cost.terms:
        if isinstance(term, Late):
            factors["late"] += term.factor
        elif isinstance(term, Power) and term.power == 1:
            factors[term.measure] += term.factor
        else:
            return None
    return list(factors.values())
