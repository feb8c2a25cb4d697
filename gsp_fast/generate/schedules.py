"""Families of scheduling instances."""

import numpy as np
from numpy.random import Generator

from gsp_fast.model.arrays import Ints
from gsp_fast.model.schedule import ScheduleInstance

_SHARES = (0.2, 0.4, 0.6, 0.8, 1.0)


def tardiness(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Weighted tardiness by the scheme of OR-Library: durations to 100 and weights to 10."""
    return _weighted_tardiness(random.integers(1, 101, size), 10, random, name)


def long_tardiness(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Weighted tardiness over a long horizon: durations to 1,000 and weights to 100."""
    return _weighted_tardiness(random.integers(1, 1001, size), 100, random, name)


def mixed(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Every kind of cost side by side, and a hard deadline on one job in ten."""
    durations = random.integers(1, 101, size)
    total = int(durations.sum())
    kinds = [
        "tardiness",
        f"{total // 10 + 1}*late",
        f"{total // 20 + 1}*late + 0.5*tardiness",
        "0.25*completion",
        f"{4 / total:.1g}*tardiness^2",
        f"steps {total // 3}:{total // 20} {total // 2 + 1}:{total // 5}",
        f"linear {total // 4}:0 {total // 4 + 100}:100 {total // 4 + 200}:110",
    ]
    # Deadlines that some random order meets.
    completions = np.empty(size, np.int64)
    order = random.permutation(size)
    completions[order] = np.cumsum(durations[order])
    firm = random.random(size) < 0.1
    return ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, 11, size).tolist(),
        dues=_due_dates(total, size, random).tolist(),
        deadlines=[
            time if hard else None for time, hard in zip(completions.tolist(), firm, strict=True)
        ],
        costs=[kinds[kind] for kind in random.integers(len(kinds), size=size)],
        name=name,
    )


def wide(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Durations from 1 to 10^12, each job due at about the time of its own scale."""
    durations = np.floor(10 ** random.uniform(0, 12, size))
    durations[:2] = (1, 10**12)[:size]
    order = np.argsort(durations)
    shorter_work = np.empty(size)
    shorter_work[order] = np.cumsum(durations[order])
    dues = np.floor(shorter_work * random.uniform(0.5, 2, size))
    late = random.random(size) < 0.5
    return ScheduleInstance(
        durations=[int(duration) for duration in durations],
        weights=random.integers(1, 11, size).tolist(),
        dues=[int(due) for due in dues],
        costs=[
            "late" if flat else f"{1 / work:.1g}*tardiness"
            for flat, work in zip(late, shorter_work, strict=True)
        ],
        name=name,
    )


def release_tardiness(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Weighted tardiness with a release date for each job, by the scheme of Akturk and Ozdemir."""
    durations = random.integers(1, 101, size)
    total = durations.sum()
    releases = random.integers(0, int(random.choice((0.25, 0.5, 1.0, 1.5)) * total) + 1, size)
    slacks = random.integers(0, int(random.choice((0.05, 0.25, 0.5)) * total) + 1, size)
    return ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, 11, size).tolist(),
        releases=releases.tolist(),
        dues=(releases + durations + slacks).tolist(),
        name=name,
    )


def flow(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Weighted flow time with a release date for each job, from heavy load to light."""
    durations = random.integers(1, 101, size)
    spread = random.choice((0.2, 0.4, 0.6, 0.8, 1.0, 1.25, 1.5))
    return ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, 11, size).tolist(),
        releases=random.integers(0, int(spread * durations.sum()) + 1, size).tolist(),
        objective="flow",
        name=name,
    )


def classes(size: int, random: Generator, name: str) -> ScheduleInstance:
    """Three shared cost functions, and from one to five release dates."""
    durations = random.integers(1, 101, size)
    total = int(durations.sum())
    early, middle, late = sorted(random.choice(total + 3, 3, replace=False).tolist())
    functions = [
        f"{1 / total:.1g}*completion^2",
        f"linear {early}:0 {early + 1}:1",
        f"steps {early}:{total // 10} {middle}:{total // 3} {late}:{total}",
    ]
    dates = np.append(0, random.integers(0, int(0.7 * total) + 1, random.integers(5)))
    return ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, 11, size).tolist(),
        releases=random.choice(dates, size).tolist(),
        costs=[functions[kind] for kind in random.integers(3, size=size)],
        name=name,
    )


def _weighted_tardiness(
    durations: Ints, top_weight: int, random: Generator, name: str
) -> ScheduleInstance:
    size = len(durations)
    return ScheduleInstance(
        durations=durations.tolist(),
        weights=random.integers(1, top_weight + 1, size).tolist(),
        dues=_due_dates(int(durations.sum()), size, random).tolist(),
        name=name,
    )


def _due_dates(total: int, size: int, random: Generator) -> Ints:
    """Uniform over a random share of the horizon, around a random point in it."""
    tardy_share, spread = random.choice(_SHARES, 2)
    first, last = (int(total * (1 - tardy_share + side * spread / 2)) for side in (-1, 1))
    return np.maximum(0, random.integers(first, last + 1, size))
