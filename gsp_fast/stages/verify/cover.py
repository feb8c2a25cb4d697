"""Checking a purchase and working out its cost."""

from collections import defaultdict
from fractions import Fraction

from gsp_fast.model.answer import Purchase
from gsp_fast.model.column import shared_denominator
from gsp_fast.model.cover import CoverInstance
from gsp_fast.model.errors import VerificationError
from gsp_fast.model.numbers import Exact, plain
from gsp_fast.model.result import ChosenTask


def check_purchase(
    instance: CoverInstance, purchase: Purchase
) -> tuple[Exact, tuple[ChosenTask, ...]]:
    """The total cost, and the tasks taken. Raises VerificationError at any fault."""
    if len(purchase.counts) != len(instance):
        raise VerificationError(
            f"there are {len(purchase.counts)} counts for {len(instance)} tasks"
        )
    demand = instance.demand
    clock = shared_denominator(instance.starts, instance.ends, demand.starts, demand.ends)
    scale = shared_denominator(instance.sizes, demand.amounts)
    starts, ends = instance.starts.over(clock), instance.ends.over(clock)
    sizes, on_offer = instance.sizes.over(scale), instance.counts.over(1)
    costs = instance.costs.numerators.tolist()

    changes: defaultdict[int, int] = defaultdict(int)
    total, chosen = 0, []
    for task, count in enumerate(purchase.counts):
        if not 0 <= count <= on_offer[task]:
            name = instance.ids[task]
            raise VerificationError(
                f"task {name!r} is taken {count} times, of {on_offer[task]} on offer"
            )
        if count:
            changes[starts[task]] += count * sizes[task]
            changes[ends[task]] -= count * sizes[task]
            total += count * costs[task]
            chosen.append(ChosenTask(instance.ids[task], count))
    rows = (demand.starts.over(clock), demand.ends.over(clock), demand.amounts.over(scale))
    for start, end, amount in zip(*rows, strict=True):
        changes[start] -= amount
        changes[end] += amount

    surplus = 0
    for time in sorted(changes):
        surplus += changes[time]
        if surplus < 0:
            when = demand.source.label(Fraction(time, clock), end=False)
            raise VerificationError(f"supply is short by {plain(-surplus, scale)} from {when}")
    return Fraction(total, instance.costs.denominator), tuple(chosen)
