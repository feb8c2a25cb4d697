"""From priorities to an order of jobs that may not be interrupted."""

import heapq

import numpy as np

from gsp_fast.model.arrays import Ints

from ..workload import Plan, Workload


def best_reading(workload: Workload, priorities: Ints) -> tuple[Ints, Plan]:
    """The cheaper of two readings of a list: wait for each job in turn, or never wait in vain."""
    orders = [priorities]
    if workload.has_releases and not workload.preemptive:
        orders.append(_without_waiting(workload, priorities))
    return min(((order, workload.plan(order)) for order in orders), key=lambda pair: pair[1].cost)


def _without_waiting(workload: Workload, priorities: Ints) -> Ints:
    """Whenever the machine falls free, it starts the first job of the list that is released."""
    durations = workload.durations[priorities].tolist()
    releases = workload.releases[priorities].tolist()
    arrivals = sorted(range(len(priorities)), key=releases.__getitem__, reverse=True)
    waiting: list[int] = []
    now, order = 0, []
    while arrivals or waiting:
        now = now if waiting else max(now, releases[arrivals[-1]])
        while arrivals and releases[arrivals[-1]] <= now:
            heapq.heappush(waiting, arrivals.pop())
        order.append(heapq.heappop(waiting))
        now += durations[order[-1]]
    return priorities[np.array(order, np.int64)]
