"""How the solvers' float costs relate to the user's exact ones."""

import math
from fractions import Fraction

import attrs

from gsp_fast.model.limits import RELATIVE_TOLERANCE
from gsp_fast.model.numbers import Exact

# Above the rounding error of any sum of costs, and well inside the tolerance of comparisons.
_ROUNDING = RELATIVE_TOLERANCE / 100


@attrs.frozen(kw_only=True)
class CostScale:
    """A solver's cost x is `x * unit + offset` to the user."""

    unit: Fraction
    integral: bool
    """Whether every solution costs a whole number below 2^53, so that floats hold it exactly."""
    offset: Exact = 0

    def tighten(self, bound: float) -> float:
        """The best bound that a proven one implies. The caller allows for its own rounding."""
        bound = max(0.0, float(bound))
        return float(math.ceil(bound)) if self.integral and bound < math.inf else bound

    def proves(self, cost: float, factor: float, bound: float) -> bool:
        """Whether `cost <= factor * bound`, by a test that is stricter than the verifier's."""
        if cost == math.inf or bound == math.inf:
            return cost < math.inf
        if self.integral:
            return Fraction(cost) <= Fraction(str(factor)) * Fraction(self.tighten(bound))
        return cost <= factor * bound * (1 + RELATIVE_TOLERANCE / 2)

    def cutoff(self, cost: float, factor: float = 1.0) -> float:
        """For kernels: every bound above this proves `cost` to be within `factor` of it."""
        if cost == math.inf:
            return cost
        if self.integral:
            return float(math.ceil(Fraction(cost) / Fraction(str(factor))) - 1)
        return cost / factor / (1 + RELATIVE_TOLERANCE / 4)

    def exact_bound(self, bound: float) -> Exact:
        """A bound in the user's units, rounded down where floats were inexact."""
        safe = self.tighten(bound) if self.integral else bound * (1 - _ROUNDING)
        return Fraction(max(0.0, safe)) * self.unit + self.offset

    def for_display(self, cost: float) -> float | None:
        return cost * float(self.unit) + float(self.offset) if cost < math.inf else None
