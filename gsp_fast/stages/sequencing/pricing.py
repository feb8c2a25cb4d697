"""Pricing the machine's time: a bound that needs no table over the horizon."""

import attrs
import numpy as np

from gsp_fast.compose import Context, stage
from gsp_fast.kernels.prices import fill_backwards
from gsp_fast.model.arrays import Ints

from ..workload import Plan, Workload
from .dispatch import best_reading
from .local_search import LONG_STRETCH, descend
from .market import Market
from .shapes import Shapes, shapes_of
from .tariff import Certificate, Tariff, certify

# From one round to the next the temperature falls, and the knots grow, by these factors.
_COOLING = 4
_KNOT_GROWTH = 2
_FIRST_KNOTS = 8
# The first temperature is this far below the range of a job's cost.
_FIRST_COOLING = 64
# The heat is the sum of all jobs' temperatures. Above this share of the gap it blurs everything.
_WARM = 0.3
# Past so many jobs the later stages add less and less, so pricing goes colder in proportion.
_FEW_JOBS = 200
# A long order is filled from the prices in so many rounds.
_FILLS = 200


@attrs.frozen(kw_only=True)
class Priced:
    """A plan, and the prices behind its bound. A plan that can get no more work has none."""

    plan: Plan
    certificate: Certificate | None = None

    @property
    def open_certificate(self) -> Certificate | None:
        return None if self.plan.settled else self.certificate


@stage
def price_time(plan: Plan, context: Context) -> Priced:
    """Raises the bound by pricing time, and tries the order that the prices suggest.

    Prices are balanced hot and coarse at first, and then ever colder and finer.

    Invariant: the certificate's bound is at most the optimum.
    """
    if plan.settled or plan.order is None or context.expired():
        return Priced(plan=plan)
    workload, size = plan.workload, len(plan.workload)
    current, shapes = workload.completions(plan.order), shapes_of(workload)
    tariff = Tariff(knots=np.array([0, workload.horizon]), prices=np.zeros(2))
    best = Certificate(tariff=tariff, multipliers=shapes.least)
    temperature = (
        min(float((shapes.most - shapes.least).mean()), plan.cost - plan.bound) / _FIRST_COOLING
    )
    knots, most_knots = _FIRST_KNOTS, _most_knots(size)
    cold = _WARM * min(1, _FEW_JOBS / size)
    while size * temperature > best.margin + 1e-12 * plan.cost and not context.expired():
        tariff = _with_knots(tariff, int(min(knots, most_knots)), current)
        response = Market(workload, current, tariff.knots, temperature, context).balance(tariff)
        tariff, heat = response.tariff, size * temperature
        if heat < _WARM * (plan.cost - max(plan.bound, response.value)):
            found = certify(
                workload, _valid_for(workload, tariff), response.medians, temperature / 4, context
            )
            if found is None:
                break
            best = max(best, found, key=lambda certificate: certificate.bound)
            plan = plan.with_bound(best.bound)
            if not plan.settled:
                order = _suggested_order(workload, found, response.medians, shapes, context)
                thorough = knots >= most_knots and size <= LONG_STRETCH
                plan = descend(plan, order, context, thorough=thorough)
            if plan.settled or (knots >= most_knots and heat < cold * (plan.cost - plan.bound)):
                break
        temperature, knots = temperature / _COOLING, knots * _KNOT_GROWTH
    return Priced(plan=plan, certificate=best)


def _suggested_order(
    workload: Workload, certificate: Certificate, medians: Ints, shapes: Shapes, context: Context
) -> Ints:
    # A job that chose a free tick may as well take its last one.
    wishes = np.maximum(medians, shapes.free_until) - workload.durations / 2
    if workload.has_releases or len(workload) <= LONG_STRETCH:
        return best_reading(workload, np.argsort(wishes, kind="stable"))[0]
    # Wishes overload the machine here and there, by more than short moves can mend.
    jobs = (workload.curves, workload.durations)
    prices = (certificate.tariff.table, certificate.multipliers, wishes, shapes.free_until)
    order, left = np.argsort(shapes.free_until, kind="stable"), len(workload)
    while left and not context.expired():
        left = fill_backwards(*jobs, *prices, order, left, len(workload) // _FILLS)
    return order


def _most_knots(size: int) -> int:
    """A knot for every other job, while a round of bids stays quick."""
    return int(min(4 + size / 2, 384, max(128, 4e6 / size)))


def _with_knots(tariff: Tariff, count: int, completions: Ints) -> Tariff:
    """About the same prices on new knots: most where prices change, the rest spread over the jobs.

    A line misses a drop in price by about the drop times the length, so the root of that counts.
    """
    old = tariff.knots
    bends = np.append(0, np.cumsum(np.sqrt(abs(np.diff(tariff.prices)) * np.diff(old))))
    at_bends = np.interp(np.linspace(0, bends[-1], 3 * count // 4 if bends[-1] else 0), bends, old)
    spread = count - len(at_bends)
    at_jobs = np.sort(completions)[np.arange(1, spread + 1) * len(completions) // (spread + 1)]
    knots = np.unique(np.concatenate((old[[0, -1]], at_bends.astype(np.int64), at_jobs)))
    return Tariff(knots=knots, prices=np.interp(knots, old, tariff.prices))


def _valid_for(workload: Workload, tariff: Tariff) -> Tariff:
    if not workload.has_releases:  # Every tick is used, so a price of either sign is valid.
        return tariff
    return Tariff(knots=tariff.knots, prices=np.maximum(0, tariff.prices))
