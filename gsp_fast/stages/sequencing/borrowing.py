"""What the solver for interruptible jobs can lend to the one for jobs that are not."""

from gsp_fast.compose import Context, stage

from ..preemptive import relax_to_preemptive
from ..workload import Plan
from .dispatch import best_reading
from .local_search import descend

# Up to so many jobs, the network's bound is quick and better.
_FEW_JOBS = 150
_ROUNDS = 4


@stage
def allow_interruptions(plan: Plan, context: Context) -> Plan:
    """Bounds many jobs with release dates by the preemptive problem, and tries its priorities.

    Invariant: the bound is at most the preemptive optimum, or is the one that the plan had.
    """
    workload = plan.workload
    if plan.settled or not workload.has_releases or len(workload) <= _FEW_JOBS or context.expired():
        return plan
    draft = relax_to_preemptive(_ROUNDS)(plan, context)
    order, _ = best_reading(workload, draft.order)
    return descend(draft.plan, order, context)
