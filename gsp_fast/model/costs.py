"""What a job costs at its completion time, in exact arithmetic."""

import math
import numbers
from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import attrs

from .numbers import Exact, plain

Point = tuple[Exact, Exact]
Measure = Literal["completion", "flow", "tardiness"]

# Keeps sums of a callable's values, and their products with weights, finite as floats.
MAX_CALLABLE_VALUE = 1e200


@attrs.frozen(kw_only=True)
class Power:
    """`completion`, `flow` or `tardiness`, raised to a power."""

    factor: Exact
    measure: Measure
    power: Exact

    def at(self, completion: Exact, release: Exact, due: Exact | None) -> Exact:
        since = {"completion": 0, "flow": release, "tardiness": due}[self.measure]
        if since is None or completion <= since:
            return 0
        if self.power.denominator == 1:
            raised: Exact = (completion - since) ** self.power.numerator
        else:  # A root has no exact value, so the nearest float defines it.
            raised = Fraction(math.pow(completion - since, self.power))
        return self.factor * raised


@attrs.frozen(kw_only=True)
class Late:
    """A fixed price for completing after the due date."""

    factor: Exact

    def at(self, completion: Exact, release: Exact, due: Exact | None) -> Exact:
        return self.factor if due is not None and completion > due else 0


@attrs.frozen(kw_only=True)
class Steps:
    """0 up to the first point, then the value of the last point that the completion exceeds."""

    factor: Exact
    points: tuple[Point, ...]

    def at(self, completion: Exact, release: Exact, due: Exact | None) -> Exact:
        passed = _points_before(self.points, completion)
        return self.factor * self.points[passed - 1][1] if passed else 0


@attrs.frozen(kw_only=True)
class Linear:
    """Flat up to the first point, straight between points, and the last slope after them."""

    factor: Exact
    points: tuple[Point, ...]

    def at(self, completion: Exact, release: Exact, due: Exact | None) -> Exact:
        passed = min(_points_before(self.points, completion), len(self.points) - 1)
        if passed == 0:
            return self.factor * self.points[0][1]
        (left, low), (right, high) = self.points[passed - 1 : passed + 1]
        return self.factor * (low + Fraction(high - low) * (completion - left) / (right - left))


def _points_before(points: tuple[Point, ...], time: Exact) -> int:
    return bisect_left(points, time, key=lambda point: point[0])


Term = Power | Late | Steps | Linear


@attrs.frozen(kw_only=True, cache_hash=True)
class Expression:
    """A sum of terms. It is never negative and never decreases."""

    terms: tuple[Term, ...]
    text: str = attrs.field(eq=False)

    def at(self, completion: Exact, release: Exact, due: Exact | None) -> Exact:
        return sum(term.at(completion, release, due) for term in self.terms)

    @property
    def uses_due(self) -> bool:
        return any(
            isinstance(term, Late) or (isinstance(term, Power) and term.measure == "tardiness")
            for term in self.terms
        )


@attrs.frozen(kw_only=True, eq=False)
class Function:
    """A user's callable. It is given the completion time as an int if whole, else as a float."""

    call: Callable[[float], object]

    def at(self, completion: Exact, release: Exact, due: Exact | None) -> Exact:
        value = self.checked(plain(completion))
        return Fraction(repr(value)) if isinstance(value, float) else value

    def checked(self, time: float) -> Exact | float:
        """The callable's value. Raises ValueError with a phrase if that is no cost."""
        try:
            value = self.call(time)
        except Exception as fault:
            raise ValueError(f"raised {fault!r} at time {time}") from fault
        if not isinstance(value, int | Fraction) and type(value) is not float:
            value = _built_in(value)
        if not isinstance(value, int | Fraction | float) or not 0 <= value <= MAX_CALLABLE_VALUE:
            raise ValueError(
                f"is {value!r} at time {time}, but must be a number from 0 to "
                f"{MAX_CALLABLE_VALUE:.0e}; a hard limit belongs in the deadline"
            )
        return value


def _built_in(value: object) -> object:
    """Python's own number for one of numpy's or a Decimal; anything else unchanged."""
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        return value.item()
    return float(value) if isinstance(value, Decimal | numbers.Real) else value


Cost = Expression | Function
