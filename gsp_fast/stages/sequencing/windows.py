"""What the prices say about each job: when it can complete, and what it owes if it waits."""

import numpy as np

from gsp_fast.kernels.prices import floors_by_step, narrow_windows
from gsp_fast.model.arrays import Ints

from ..workload import Workload
from .outlook import Floors, Outlook, rounding_margin
from .shapes import shapes_of
from .tariff import Certificate

# The tables of rents and of debts have at most so many steps and cells, whatever the horizon.
_RENT_STEPS = 2**16
_DEBT_STEPS = 2**11
_DEBT_CELLS = 2**21


def windows(workload: Workload, certificate: Certificate, cutoff: float) -> tuple[Ints, Ints]:
    """The first and last tick at which each job can complete, in the sense of `Outlook`."""
    firsts, lasts = workload.releases + workload.durations, workload.deadlines.copy()
    limits = certificate.multipliers + (cutoff - certificate.bound)
    tariff = (certificate.tariff.table, certificate.tariff.steepest)
    narrow_windows(workload.curves, workload.durations, *tariff, limits, firsts, lasts)
    if workload.has_releases:
        return firsts, lasts
    # A job that is free until after another's last tick goes after it. Otherwise, some such job
    # would come just before one that is due sooner, and those two should swap.
    durations, free = workload.durations, shapes_of(workload).free_until
    by_free = np.argsort(free)
    work_from = np.append(np.cumsum(durations[by_free][::-1])[::-1], 0)
    for _ in range(3):
        passed_by = np.maximum(lasts, free + 1)
        lasts = np.minimum(
            lasts, workload.horizon - work_from[np.searchsorted(free[by_free], passed_by)]
        )
    passed_by = np.maximum(lasts, free + 1)
    by_last = np.argsort(passed_by)
    work_until = np.append(0, np.cumsum(durations[by_last]))
    ahead = work_until[np.searchsorted(passed_by[by_last], free, side="right")]
    return np.maximum(firsts, ahead + durations), lasts


def price_outlook(workload: Workload, certificate: Certificate, cutoff: float) -> Outlook:
    """The jobs that are left can save no more than the rent of the time that is left.

    A job that has let its cheap ticks pass owes the least excess over its multiplier that remains.
    """
    size, horizon, tariff = len(workload), workload.horizon, certificate.tariff
    firsts, lasts = windows(workload, certificate, cutoff)
    shift = (horizon // min(_RENT_STEPS, 2 ** min(size, 20))).bit_length()
    ticks = np.arange(0, horizon + 1, 1 << shift)
    # Within a step of the table, the rent falls only where the price is negative.
    early, late = (
        tariff.rents_until(np.clip(ends, 0, horizon)) for ends in (ticks, horizon - ticks)
    )
    dips = tariff.lowest_prices(ticks) * ((1 << shift) - 1)
    dips_back = tariff.lowest_prices(np.maximum(0, horizon - ticks[::-1] - (1 << shift) + 1))[
        ::-1
    ] * ((1 << shift) - 1)

    debt_shift = (horizon // min(_DEBT_STEPS, 2 ** min(size, 20), _DEBT_CELLS // size)).bit_length()
    steps = np.arange(0, horizon + 1, 1 << debt_shift)
    excess = np.full((len(steps), size), np.inf)
    prices = (tariff.table, tariff.steepest)
    floors_by_step(workload.curves, workload.durations, *prices, firsts, lasts, debt_shift, excess)
    # Any debt beyond the whole gap is fatal, and a finite one can be subtracted again.
    fatal = 2 * max(0.0, cutoff - certificate.bound) + 1
    excess = np.clip(excess - certificate.multipliers, 0, fatal)
    from_step = np.minimum.accumulate(excess[::-1])[::-1]
    soonest = np.minimum(horizon, steps[:, None] + workload.durations) >> debt_shift
    shared = np.zeros(size, np.int64)
    return Outlook(
        cutoff=cutoff,
        margin=2 * certificate.margin + rounding_margin(size, cutoff + fatal),
        multipliers=certificate.multipliers,
        firsts=firsts,
        lasts=lasts,
        forward=Floors(
            offsets=shared,
            rest=early - tariff.total_rent + dips,
            shift=shift,
            debts=np.take_along_axis(from_step, soonest, axis=0),
            debt_shift=debt_shift,
        ),
        mirrored=Floors(
            offsets=shared,
            rest=dips_back - late,
            shift=shift,
            debts=np.minimum.accumulate(excess)[(horizon - steps) >> debt_shift],
            debt_shift=debt_shift,
        ),
    )
