"""A first cover and bound."""

import attrs
import numpy as np

from gsp_fast.compose import Context, stage

from ..candidate import one_plus
from ..path import Path, Selection
from ..start import selection_from
from .relaxation import relax_cover
from .rounding import round_to_cover


@stage
def first_cover(path: Path, context: Context) -> Selection:
    """A greedy cover, or the `start` if that is cheaper.

    Invariant: the selection is a cover, and its promise is 1 + gap.
    """
    greedy = path.selection(round_to_cover(path, np.zeros(len(path))))
    best = attrs.evolve(greedy, promise=one_plus(context.options.gap))
    best = selection_from(context.options.start, best)
    best.report(context)
    return best


@stage
def round_relaxation(best: Selection, context: Context) -> Selection:
    """The LP's bound, and its vertex rounded."""
    if best.settled or context.expired():
        return best
    relaxed = relax_cover(best.path, context)
    if relaxed.copies is not None:
        best = best.with_taken(round_to_cover(best.path, relaxed.copies))
    return best.with_bound(relaxed.bound)
