"""The stages that solve the pieces of a path."""

import itertools

import numpy as np

from gsp_fast.compose import Context, stage

from .improve import improve
from .knapsack import solve_knapsack
from .pieces import Pieces
from .pricing import Priced
from .prove import prove

_FIRST_WIDTH, _GROWTH, _WIDEST = 32, 3, 2**19
# A proof that has closed this share of the LP's gap is worth wide beams; any other gets narrow ones.
_PROMISING = 0.4


@stage
def solve_single_edges(pieces: Pieces, context: Context) -> Pieces:
    """Solves each piece of one edge as a knapsack problem.

    Invariant: those pieces are proved optimal, unless time or memory ran out.
    """
    for index, piece in enumerate(pieces.pieces):
        if len(piece.best.path.demand) == 1 and pieces.is_open(index, context):
            solved = piece.with_best(solve_knapsack(piece.best, context))
            pieces = pieces.with_piece(index, solved, context)
    return pieces


@stage
def improve_and_prove(pieces: Pieces, context: Context) -> Pieces:
    """Looks for cheaper covers and higher bounds in turn, with ever wider beams.

    Invariant: it returns only once the promise is proved or the time is up.
    """
    random, width = np.random.default_rng(context.options.seed), _FIRST_WIDTH
    indices = range(len(pieces.pieces))
    while any(pieces.is_open(index, context) for index in indices):
        context.count("rounds")
        for step, index in itertools.product((improve, prove), indices):
            if pieces.is_open(index, context):
                piece = pieces.pieces[index]
                allowed = width if step is improve else _proof_width(piece, width)
                import os
                import time

                t = time.process_time()
                pieces = pieces.with_piece(index, step(piece, allowed, random, context), context)
                if os.environ.get("V"):
                    print(
                        "  ",
                        step.__name__,
                        allowed,
                        index,
                        pieces.best.cost,
                        pieces.best.bound,
                        round(time.process_time() - t, 2),
                    )
        width = min(_WIDEST, _GROWTH * width)
    return pieces


def _proof_width(piece: Priced, width: int) -> int:
    best, relaxed = piece.best, piece.flow.bound
    promising = best.bound - relaxed >= _PROMISING * (best.cost - relaxed)
    return 8 * width if promising or width == _FIRST_WIDTH else width
