"""What the best schedule and the best cover so far have in common."""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from typing import Self

import attrs

from gsp_fast.compose import Context
from gsp_fast.model.answer import Answer, Instance, Purchase, Timetable

from .scale import CostScale


def one_plus(eps: float) -> float:
    """1 + eps as the user reads it: 1.1 for 0.1, with no binary residue."""
    return float(1 + Fraction(str(eps)))


@attrs.frozen(kw_only=True)
class Candidate(ABC):
    """The best solution and the best bound so far, in the solver's cost units."""

    cost: float = math.inf
    """Infinite while there is no solution."""
    bound: float = 0.0
    """Proven to be at most the optimum."""
    promise: float = 1.0
    """The run is finished once `cost <= promise * bound`."""
    notes: tuple[str, ...] = ()

    @property
    @abstractmethod
    def scale(self) -> CostScale: ...

    @property
    def settled(self) -> bool:
        return self.settled_by(self.bound)

    @property
    def cutoff(self) -> float:
        """Solutions that cost more than this cannot break the promise."""
        return self.scale.cutoff(self.cost, self.promise)

    def settled_by(self, bound: float) -> bool:
        return self.scale.proves(self.cost, self.promise, max(bound, self.bound))

    def with_bound(self, bound: float) -> Self:
        """Adds a proven bound. One above the cost says that nothing cheaper exists."""
        if bound == math.inf:
            bound = self.cost if self.cost < math.inf else self.bound
        return attrs.evolve(self, bound=max(self.bound, self._capped(self.scale.tighten(bound))))

    def with_cutoff_proved(self) -> Self:
        """Records that no solution costs `cutoff` or less."""
        return self.with_bound(self.cutoff + 1 if self.scale.integral else self.cutoff)

    def with_note(self, note: str) -> Self:
        return self if note in self.notes else attrs.evolve(self, notes=(*self.notes, note))

    def merged(self, other: Self) -> Self:
        """The cheaper solution (this one on a tie), the higher bound, and this one's promise."""
        if other is self:
            return self
        cheaper = other if other.cost < self.cost else self
        notes = tuple(dict.fromkeys(self.notes + other.notes))
        bound = cheaper._capped(max(self.bound, other.bound))
        return attrs.evolve(cheaper, bound=bound, promise=self.promise, notes=notes)

    def report(self, context: Context) -> None:
        context.report(self.scale.for_display(self.cost), self.scale.for_display(self.bound))

    def answer(self, instance: Instance, solution: Timetable | Purchase | None) -> Answer:
        """The claims about `solution`, in the user's units."""
        return Answer(
            instance=instance,
            solution=solution,
            lower_bound=self.scale.exact_bound(self.bound),
            exact=self.scale.integral,
            promise=self.promise,
            notes=self.notes,
        )

    def _capped(self, bound: float) -> float:
        return min(bound, self.cost)
