"""Verified results whose every figure is known in advance, made without a solver."""

from fractions import Fraction

import attrs

from gsp_fast.model.answer import Answer, Purchase
from gsp_fast.stages.restore import timetable_for
from gsp_fast.stages.verify import verify


def as_listed(instance, speed=1, **claims):
    """The jobs in their own order. With release dates, that is their priority."""
    order = [job for job in range(len(instance)) if instance.durations.number(job)]
    solution = timetable_for(instance, order, Fraction(speed))
    return _verified(Answer(instance=instance, solution=solution, **claims))


def taking(instance, counts, **claims):
    return _verified(Answer(instance=instance, solution=Purchase(counts=tuple(counts)), **claims))


def _verified(answer):
    return attrs.evolve(verify(answer), pipeline="by-hand")
