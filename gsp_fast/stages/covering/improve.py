"""Cheaper covers, from beams over the copies that the LP is least sure of."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from gsp_fast.compose import Context
from gsp_fast.model.arrays import Ints

from ..path import Path
from .beam import find_cover
from .explore import explore
from .parts import Part, restrict, slices
from .pricing import Priced
from .tables import MAX_ENTRIES, least_entries
from .windows import choose_cuts

# The core holds about so many tasks for each that the LP splits, and this many more.
_CORE_A_FRACTION, _LEAST_CORE = 7, 100
# Margins are blurred by about this factor, so that each round has another core.
_BLUR = 0.4
# A beam follows rough tables almost as well as fine ones, so they get a fifth of its time.
_ENTRIES_A_STATE = 40


def improve(priced: Priced, width: int, random: Generator, context: Context) -> Priced:
    """Runs a beam each way through a core, and then one that combines them with the best."""
    covers = _covers_between(priced, *_core(priced, random), width, (False, True), random, context)
    for taken in covers:
        priced = priced.with_best(priced.best.with_taken(taken))
    lower, upper = np.min(covers, axis=0), np.max(covers, axis=0)
    for taken in _covers_between(priced, lower, upper, width, (False,), random, context):
        priced = priced.with_best(priced.best.with_taken(taken))
    return priced


def _core(priced: Priced, random: Generator) -> tuple[Ints, Ints]:
    """Limits around both the LP's copies and the best, wider for the tasks of least margin."""
    copies, (lower, upper) = priced.flow.copies, priced.viable_limits()
    below, above = np.floor(copies).astype(np.int64), np.ceil(copies).astype(np.int64)
    doubt = abs(priced.flow.margins) * random.lognormal(0, _BLUR, len(copies))
    size = int(random.uniform(0.7, 1.4) * (_CORE_A_FRACTION * (below < above).sum() + _LEAST_CORE))
    core = np.lexsort((random.random(len(copies)), doubt))[:size]
    leeway = np.zeros(len(copies), np.int64)
    leeway[core] = np.minimum(3, len(core) // np.arange(1, len(core) + 1))
    return (
        np.maximum(lower, np.minimum(below - leeway, priced.taken)),
        np.minimum(upper, np.maximum(above + leeway, priced.taken)),
    )


def _covers_between(
    priced: Priced,
    lower: Ints,
    upper: Ints,
    width: int,
    directions: Sequence[bool],
    random: Generator,
    context: Context,
) -> list[Ints]:
    """The best cover, which is between the limits, and one more for each direction."""
    part, windows = _windows(priced.best.path, priced.taken, lower, upper, random)
    if len(part.path) == 0:
        return [priced.taken, part.base]
    jobs = [(window, backwards) for backwards in directions for window in windows]
    outcomes = explore(
        jobs,
        lambda guide: find_cover(guide, width, context.expired),
        _ENTRIES_A_STATE * width,
        context,
    )
    covers = [priced.taken]
    for first in range(0, len(jobs), len(windows)):
        found = [outcome.taken for outcome in outcomes[first : first + len(windows)]]
        if all(t is not None for t in found):
            covers.append(part.lift(np.concatenate(found)))
    return covers


def _windows(
    path: Path, taken: Ints, lower: Ints, upper: Ints, random: Generator
) -> tuple[Part, list[Path]]:
    """Holds tasks at the copies taken, until the rest fall into windows that are small enough."""
    while True:
        part = restrict(path, lower, upper).in_bundles()
        cuts = part.edges[choose_cuts(part.path, random)]
        held = np.searchsorted(cuts, path.starts, "right") < np.searchsorted(cuts, path.ends)
        if held.any():
            inner_limits = np.where(held, taken, lower), np.where(held, taken, upper)
            part = restrict(path, *inner_limits).in_bundles()
        nodes = np.unique(np.searchsorted(part.edges, cuts))
        windows = slices(part.path, nodes[(nodes > 0) & (nodes < len(part.edges))])
        if max(map(least_entries, windows)) <= MAX_ENTRIES:
            return part, windows
        held = random.random(len(path)) < 0.25
        lower, upper = np.where(held, taken, lower), np.where(held, taken, upper)
