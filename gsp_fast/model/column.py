"""Columns of exact numbers and of ids, checked as they are built."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from .arrays import Flags, array_field
from .limits import MAX_DENOMINATOR, MAX_ROWS
from .numbers import Exact, exact, plain
from .source import Source


@attrs.frozen(kw_only=True)
class Column:
    """Exact numbers over one denominator. An entry that is not `given` reads as None."""

    numerators: NDArray[Any] = array_field()
    """int64 where that is enough, else Python integers."""
    denominator: int
    given: Flags = array_field()

    def __len__(self) -> int:
        return len(self.numerators)

    def __getitem__(self, index: int) -> Exact | None:
        return self.number(index) if self.given[index] else None

    def __iter__(self) -> Iterator[Exact | None]:
        return (self[index] for index in range(len(self)))

    def number(self, index: int) -> Exact:
        """The entry at `index`, or 0 if it is not given."""
        numerator = int(self.numerators[index])
        whole, rest = divmod(numerator, self.denominator)
        return Fraction(numerator, self.denominator) if rest else whole

    def over(self, denominator: int) -> list[int]:
        """The numerators over a multiple of this column's denominator; 0 where not given."""
        factor = denominator // self.denominator
        numerators: list[int] = self.numerators.tolist()
        return numerators if factor == 1 else [numerator * factor for numerator in numerators]


def shared_denominator(*columns: Column) -> int:
    return math.lcm(*(column.denominator for column in columns))


@attrs.frozen(kw_only=True)
class Rule:
    """What one field accepts."""

    field: str
    required: bool = False
    default: int | None = None
    signed: bool = False
    whole: bool = False

    def check(self, value: object) -> Exact | None:
        if value is None:
            if self.required:
                raise ValueError("is missing")
            return self.default
        number = exact(value)
        if number.numerator < 0 and not self.signed:
            raise ValueError("must be 0 or more")
        if self.whole and number.denominator != 1:
            raise ValueError("must be a whole number")
        return number


def build_column(
    values: Iterable[object] | None, rule: Rule, source: Source, length: int | None = None
) -> Column:
    """Checks `values` against `rule`. None stands for `length` absent values."""
    numbers: list[Exact | None] = []
    denominator = 1
    for index, value in enumerate(entries(values, rule.field, source, length)):
        try:
            number = rule.check(value)
        except ValueError as fault:
            raise source.error(str(fault), index, rule.field, value) from None
        if number is not None and denominator % number.denominator:
            denominator = math.lcm(denominator, number.denominator)
            if denominator > MAX_DENOMINATOR:
                problem = f"takes the common denominator beyond its limit of {MAX_DENOMINATOR:.0e}"
                raise source.error(problem, index, rule.field, value)
        numbers.append(number)
    scaled = [
        0 if number is None else number.numerator * (denominator // number.denominator)
        for number in numbers
    ]
    try:
        numerators = np.array(scaled, dtype=np.int64)
    except OverflowError:
        numerators = np.array(scaled, dtype=object)
    given = np.array([number is not None for number in numbers], dtype=np.bool_)
    return Column(numerators=numerators, denominator=denominator, given=given)


def build_ids(values: Iterable[object] | None, source: Source, length: int) -> tuple[str, ...]:
    """Unique ids as text. An entry without one is called by its number, from 1."""
    first_index: dict[str, int] = {}
    for index, value in enumerate(entries(values, "id", source, length)):
        name = str(index + 1) if value is None else _id_text(value, index, source)
        earlier = first_index.setdefault(name, index)
        if earlier != index:
            raise source.error(f"repeats the id of row {source.row(earlier)}", index, "id", name)
    return tuple(first_index)


def _id_text(value: object, index: int, source: Source) -> str:
    try:
        return value if isinstance(value, str) else str(plain(exact(value)))
    except ValueError:
        raise source.error("must be text or a number", index, "id", value) from None


def entries(
    values: Iterable[object] | None, field: str, source: Source, length: int | None
) -> list[object]:
    """The values of one field as a list, which must have the table's `length` if that is known."""
    if values is None:
        return [None] * (length or 0)
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise source.error("must hold one value a row", None, field, values)
    listed = list(values)
    if len(listed) > MAX_ROWS:
        raise source.error(f"is beyond the limit of {MAX_ROWS:,} rows", None, field, None)
    if length is not None and len(listed) != length:
        raise source.error(f"has {len(listed)} values for {length} rows", None, field, None)
    return listed
