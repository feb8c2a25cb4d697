"""The exact finish."""

from itertools import count

from gsp_fast.compose import Context, stage

from ..workload import Plan
from .beams import STEPS_A_TURN, Beams
from .elimination import Relaxed
from .local_search import LONG_STRETCH, descend, shake

_TURNS_BETWEEN_SHAKES = 8
_KICKS = 10


@stage
def finish(relaxed: Relaxed, context: Context) -> Plan:
    """Widens beams over the sets of jobs until one is exact, with local search in between.

    If the widest beams that memory allows fall short, local search gets the rest of the time.

    Invariant: given time, the plan is settled, unless its costs were sampled too coarsely.
    """
    plan = relaxed.plan
    if relaxed.outlook is None or plan.settled or context.expired():
        return plan
    beams = Beams(plan.workload, relaxed.outlook)
    for seed in count(2):
        plan = beams.search(plan, _TURNS_BETWEEN_SHAKES * STEPS_A_TURN, context)
        if plan.settled or beams.exhaustive or context.expired():
            break
        if plan.order is not None and len(plan.order) > LONG_STRETCH:
            plan = descend(plan, plan.order, context, seed=seed)
        plan = shake(plan, context, kicks=_KICKS, seed=seed)
    if beams.exhaustive and not plan.settled:
        return plan.with_note("The gap that is left lies between the samples of a callable cost.")
    return plan
