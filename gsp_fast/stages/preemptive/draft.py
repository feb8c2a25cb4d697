"""The record that the preemptive stages hand on: what is solved, and how the rest stands."""

import math
from typing import Any, Self

import attrs
import numpy as np
from numpy.typing import NDArray

from gsp_fast.compose import Context
from gsp_fast.model.arrays import Flags, Floats, Ints, array_field
from gsp_fast.model.limits import RELATIVE_TOLERANCE

from ..workload import Plan
from .blocks import Blocks
from .tariff import Tariff


@attrs.frozen(kw_only=True)
class Draft:
    """A preemptive schedule in the making. Costs and bounds are those of the workload's curves."""

    plan: Plan
    blocks: Blocks
    """The blocks that are still open."""
    bounds: Floats = array_field()
    """For each open block, at most its optimum."""
    closed: float
    """At most what the jobs outside the open blocks add to the optimum."""
    targets: Ints = array_field()
    """For every job, a time by which it completes if earlier targets have priority."""
    tariff: Tariff | None = None
    wishes: Floats | None = array_field(default=None)
    """For every open job, by its number, when it would like to complete at the tariff."""
    round: int = 0
    """Stages work harder in later rounds."""

    @property
    def order(self) -> Ints:
        return np.argsort(self.targets, kind="stable")

    @property
    def completions(self) -> Ints:
        """The targets of the open jobs, which are exactly when they complete."""
        return self.targets[self.blocks.jobs]

    @property
    def costs(self) -> Floats:
        return self.blocks.totals(self.blocks.costs_at(self.completions))

    @property
    def bound(self) -> float:
        return self.closed + float(self.bounds.sum())

    def for_all_jobs(self, of_open_jobs: Floats) -> Floats:
        """An array that keeps its meaning when blocks close."""
        spread = np.zeros(len(self.targets))
        spread[self.blocks.jobs] = of_open_jobs
        return spread

    def is_over(self, context: Context) -> bool:
        return not self.blocks or self.plan.settled_by(self.bound) or context.expired()

    def with_priorities(self, priorities: NDArray[Any]) -> Self:
        """Adopts these priorities of the open jobs in each block that they make cheaper."""
        blocks = self.blocks
        completions = blocks.completions(priorities)
        better = blocks.for_jobs(blocks.totals(blocks.costs_at(completions)) <= self.costs)
        targets = self.targets.copy()
        targets[blocks.jobs[better]] = completions[better]
        return attrs.evolve(self, targets=targets)

    def with_bounds(self, bounds: Floats) -> Self:
        """Adds a proven bound for each open block."""
        whole = np.ceil(bounds) if self.plan.scale.integral else bounds
        return attrs.evolve(self, bounds=np.maximum(self.bounds, np.minimum(whole, self.costs)))

    def with_optimal(self, solved: Flags) -> Self:
        return self.with_bounds(np.where(solved, math.inf, 0.0))

    def published(self, context: Context) -> Self:
        """Closes the blocks whose bound meets their cost, and brings the plan up to date."""
        slack = 1.0 if self.plan.scale.integral else 1 + RELATIVE_TOLERANCE / 3
        is_open = self.costs > self.bounds * slack
        plan = self.plan.with_order(self.order).with_bound(self.bound)
        plan.report(context)
        return attrs.evolve(
            self,
            plan=plan,
            blocks=self.blocks.only(is_open),
            bounds=self.bounds[is_open],
            closed=self.closed + float(self.bounds[~is_open].sum()),
        )
