"""A lower bound from pricing the machine's time instead of limiting it."""

from typing import NamedTuple

import attrs
import numpy as np

from gsp_fast.compose import Context, stage
from gsp_fast.kernels.preempt_ascent import adjust_prices
from gsp_fast.model.arrays import Floats, Ints

from .draft import Draft
from .market import Market
from .tariff import Tariff, cut_into_cells

# The first round's steps and cells between a job's release and completion, and their growth.
_STEPS, _STEPS_GROWTH = 40, 1.3
_LEAST_CELLS, _SHARED_CELLS, _CELLS_GROWTH = 12, 4_000, 2.0
_SHARPER = 8  # The last response of a round is to prices on this many times as many cells.

# A step aims at this share of the gap. It grows after a record, and shrinks otherwise.
_FIRST_SHARE, _RISE, _FALL = 0.3, 1.02, 0.95
_MEMORY = 0.9  # The weight of earlier responses in a job's wish.


class _Ascent(NamedTuple):
    tariff: Tariff
    bounds: Floats
    wishes: Floats


@stage
def price_time(draft: Draft, context: Context) -> Draft:
    """Raises prices where the jobs would buy more time than there is, and lowers them elsewhere.

    Each round has finer cells. Invariant: no block's bound exceeds its optimum.
    """
    if draft.is_over(context):
        return draft
    blocks, completions = draft.blocks, draft.completions
    cells = (_LEAST_CELLS + _SHARED_CELLS / len(blocks.jobs)) * _CELLS_GROWTH**draft.round
    edges = cut_into_cells(blocks, completions, cells)
    tariff = draft.tariff.on(edges) if draft.tariff else _marginal_costs(draft, edges)
    ascent = _ascend(draft, tariff, context)
    if not context.expired():
        finer = np.union1d(edges, cut_into_cells(blocks, completions, cells * _SHARPER))
        ascent = _sharpen(draft, ascent, finer, context)
    priced = attrs.evolve(draft, tariff=ascent.tariff, wishes=draft.for_all_jobs(ascent.wishes))
    return priced.with_bounds(ascent.bounds).published(context)


def _marginal_costs(draft: Draft, edges: Ints) -> Tariff:
    """About what the schedule would lose with a tick less: the jobs that wait complete later."""
    blocks, completions = draft.blocks, draft.completions
    early = np.maximum(blocks.earliest, completions - blocks.durations)
    late = np.minimum(blocks.latest, completions + blocks.durations)
    slopes = (blocks.costs_at(late) - blocks.costs_at(early)) / np.maximum(1, late - early)
    arrivals = np.searchsorted(edges, blocks.releases, "right") - 1
    departures = np.searchsorted(edges, completions - blocks.durations // 2)
    changes = np.bincount(arrivals, slopes, len(edges)) - np.bincount(
        departures, slopes, len(edges)
    )
    return Tariff(edges=edges, prices=np.maximum(0, np.cumsum(changes)[:-1]))


def _ascend(draft: Draft, tariff: Tariff, context: Context) -> _Ascent:
    market, costs = Market(draft.blocks, tariff.edges), draft.costs
    prices, best, velocity = tariff.prices.copy(), tariff.prices, np.zeros(len(tariff.prices))
    bounds, shares = np.full(len(costs), -np.inf), np.full(len(costs), _FIRST_SHARE)
    wishes = draft.completions.astype(float)
    for _ in range(int(_STEPS * _STEPS_GROWTH**draft.round)):
        response = market.respond(prices, context)
        if response is None:
            break
        records = response.bounds > bounds
        bounds = np.maximum(bounds, response.bounds)
        best = np.where(records[market.owners], prices, best)
        wishes += (1 - _MEMORY) * (response.completions - wishes)
        if draft.closed + bounds.sum() > draft.plan.cutoff:
            break
        shares *= np.where(records, _RISE, _FALL)
        gains = shares * (costs - bounds)
        cells = market.firsts, market.lasts, market.widths
        adjust_prices(*cells, response.demand, gains, velocity, prices)
    return _Ascent(attrs.evolve(tariff, prices=best), bounds, wishes)


def _sharpen(draft: Draft, ascent: _Ascent, edges: Ints, context: Context) -> _Ascent:
    """In a cell of one price, every job runs at the start. Sloped prices win back most of that."""
    market, sloped = Market(draft.blocks, edges), ascent.tariff.on(edges)
    response = market.respond(sloped.prices, context)
    if response is None:
        return ascent
    flat = ascent.tariff.prices[np.searchsorted(ascent.tariff.edges, edges[1:]) - 1]
    prices = np.where((response.bounds > ascent.bounds)[market.owners], sloped.prices, flat)
    bounds = np.maximum(ascent.bounds, response.bounds)
    return _Ascent(Tariff(edges=edges, prices=prices), bounds, ascent.wishes)
