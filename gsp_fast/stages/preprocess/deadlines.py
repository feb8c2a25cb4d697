"""Whether the deadlines can be met with interruptions allowed, and which jobs clash if not."""

import heapq
import math
from collections.abc import Sequence
from fractions import Fraction

from gsp_fast.model.column import shared_denominator
from gsp_fast.model.errors import InfeasibleError
from gsp_fast.model.numbers import plain
from gsp_fast.model.schedule import ScheduleInstance

_MOST_NAMES = 50


def check_deadlines(instance: ScheduleInstance) -> None:
    """Raises InfeasibleError if even preemptive earliest deadline first misses a deadline."""
    scale = shared_denominator(instance.durations, instance.releases, instance.deadlines)
    durations, releases = instance.durations.over(scale), instance.releases.over(scale)
    deadlines = instance.deadlines.over(scale)
    jobs = instance.deadlines.given.nonzero()[0].tolist()

    def clash(group: list[int], start: int, end: int) -> InfeasibleError:
        first, last = Fraction(start, scale), Fraction(end, scale)
        work = plain(sum(durations[job] for job in group), scale)
        return InfeasibleError(
            f"{name_jobs(instance, group)} {'needs' if len(group) == 1 else 'need'} {work} of work "
            f"between time {instance.source.label(first, end=False)} and the deadline "
            f"{instance.source.label(last, end=True)}, a window of {plain(last - first)}"
        )

    for job in jobs:
        if releases[job] + durations[job] > deadlines[job]:
            raise clash([job], releases[job], deadlines[job])
    jobs = sorted((job for job in jobs if durations[job]), key=releases.__getitem__)
    missed = _first_missed_deadline(jobs, durations, releases, deadlines)
    if missed is None:
        return
    # Some window that ends at the missed deadline is overloaded; the shortest is the clearest.
    group, work = [], 0
    urgent = [job for job in reversed(jobs) if deadlines[job] <= missed]
    for position, job in enumerate(urgent):
        group.append(job)
        work += durations[job]
        tied = position + 1 < len(urgent) and releases[urgent[position + 1]] == releases[job]
        if not tied and releases[job] + work > missed:
            raise clash(sorted(group), releases[job], missed)


def name_jobs(instance: ScheduleInstance, jobs: Sequence[int]) -> str:
    names = ", ".join(instance.ids[job] for job in jobs[:_MOST_NAMES])
    more = f" and {len(jobs) - _MOST_NAMES} more" if len(jobs) > _MOST_NAMES else ""
    return f"job {names}" if len(jobs) == 1 else f"jobs {names}{more}"


def _first_missed_deadline(
    arrivals: list[int], durations: list[int], releases: list[int], deadlines: list[int]
) -> int | None:
    waiting: list[list[int]] = []
    now = 0
    for position, job in enumerate(arrivals):
        now = max(now, releases[job])
        heapq.heappush(waiting, [deadlines[job], job, durations[job]])
        pause = releases[arrivals[position + 1]] if position + 1 < len(arrivals) else math.inf
        while waiting and now < pause:
            deadline, _, left = waiting[0]
            if now + left > deadline:
                return deadline
            if now + left > pause:
                waiting[0][2], now = left - (int(pause) - now), int(pause)
            else:
                now += left
                heapq.heappop(waiting)
    return None
