"""Bounding a partial choice by the cover LP, and rounding that LP for an incumbent."""

import math

import attrs
import numpy as np

from gsp_fast.compose import Context, stage

from ..covering.relaxation import cover_program
from ..covering.rounding import round_to_cover
from ..lp_solve import SparseMatrix, WarmLp
from .cuts import Cuts, violated_cuts
from .subproblem import Choice, ChoiceNode, Goal

# Cutting goes on while a round closes this share of the way to a bound that would settle the node.
_LEAST_PROGRESS = 0.05


@stage
def relax_choice(node: ChoiceNode, context: Context) -> ChoiceNode:
    """Solves the LP within the choice's limits. Without pruning it only checks that a cover fits.

    Invariant: no cover within the choice costs less, without the excess, than the bound.
    """
    choice = node.state
    if choice.copies is not None:
        return node
    if not _is_possible(choice):
        return node.child(choice, math.inf)
    if not context.options.prune:
        return node.child(choice, choice.limits.credit(choice.path))
    return _cut_and_solve(node, context)


@stage
def round_choice(node: ChoiceNode, context: Context) -> Goal:
    """Rounds the LP's vertex, or without one takes the lower limits.

    Invariant: if the lower limits are a cover, the result costs no more than they do.
    """
    choice, best = node.state, node.incumbent
    if choice.copies is not None:
        best = best.with_taken(round_to_cover(choice.path, choice.copies))
    return best.with_taken(choice.limits.lower)


def _is_possible(choice: Choice) -> bool:
    lower, upper = choice.limits.lower, choice.limits.upper
    return choice.covers(upper) and all(
        lower[group.tasks].sum() <= group.most and group.fewest <= upper[group.tasks].sum()
        for group in choice.groups
    )


def _cut_and_solve(node: ChoiceNode, context: Context) -> ChoiceNode:
    choice, best = node.state, node.incumbent
    path, limits, cuts = choice.path, choice.limits, choice.cuts
    lp = WarmLp(cover_program(path, path.demand, limits.lower, limits.upper), context)
    _append(lp, _count_rows(choice))
    first_cut = len(lp.program.row_lower)
    _append(lp, cuts)
    bound = -math.inf
    while True:
        solution = lp.solve()
        before, bound = bound, max(bound, solution.bound - limits.excess)
        if solution.values is None:
            return attrs.evolve(node.child(choice, bound), incumbent=best)
        copies = solution.values[: len(path)]
        stalled = bound - before <= _LEAST_PROGRESS * (min(best.cutoff, best.enough) - bound)
        if not (stalled or best.settled_by(bound)):
            best = best.with_taken(round_to_cover(path, copies))
        if stalled or best.settled_by(bound) or context.expired():
            break
        if not (more := violated_cuts(path, limits.lower, limits.upper, copies, context)):
            break
        _append(lp, more)
        cuts = cuts.joined(more)
    relaxed = attrs.evolve(choice, copies=copies, cuts=cuts.only(solution.prices[first_cut:] > 0))
    return attrs.evolve(node.child(relaxed, bound), incumbent=best)


def _count_rows(choice: Choice) -> Cuts:
    blocks = [(group.tasks, sign) for group in choice.groups for sign in (1, -1)]
    entries = ((row, tasks, sign) for row, (tasks, sign) in enumerate(blocks))
    needs = [need for group in choice.groups for need in (group.fewest, -group.most)]
    return Cuts(matrix=SparseMatrix.of(((), (), ()), *entries), needs=np.array(needs, np.float64))


def _append(lp: WarmLp, rows: Cuts) -> None:
    if rows:
        unlimited = np.full(len(rows), np.inf)
        lp.add_rows(rows.needs, unlimited, rows.from_row(len(lp.program.row_lower)))
