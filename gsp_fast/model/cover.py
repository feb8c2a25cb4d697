"""A covering instance (UFP-cover): tasks that supply a changing demand."""

from collections.abc import Iterable
from typing import ClassVar, Literal

import attrs

from .column import RULES, Column, build_column, build_ids, shared_denominator
from .source import Source

Values = Iterable[object] | None


@attrs.frozen(kw_only=True, init=False)
class Demand:
    """Row i asks for `amounts[i]` over `[starts[i], ends[i])`. Overlapping rows add up."""

    starts: Column
    ends: Column
    amounts: Column
    source: Source = attrs.field(eq=False, repr=False)

    def __init__(
        self,
        *,
        starts: Iterable[object],
        ends: Iterable[object],
        amounts: Iterable[object],
        source: Source | None = None,
    ) -> None:
        source = source or Source()
        first, last = _build_spans(starts, ends, source)
        self.__attrs_init__(
            starts=first,
            ends=last,
            amounts=build_column(amounts, RULES["amount"], source, len(first)),
            source=source,
        )

    def __len__(self) -> int:
        return len(self.starts)


@attrs.frozen(kw_only=True, init=False)
class CoverInstance:
    """Tasks as columns.

    Each of the `counts[i]` copies of task i supplies `sizes[i]` over `[starts[i], ends[i])` for
    `costs[i]`. Sizes and counts default to 1.
    """

    problem: ClassVar[Literal["cover"]] = "cover"

    ids: tuple[str, ...]
    starts: Column
    ends: Column
    costs: Column
    sizes: Column
    counts: Column
    demand: Demand
    name: str | None
    source: Source = attrs.field(eq=False, repr=False)

    def __init__(
        self,
        *,
        starts: Iterable[object],
        ends: Iterable[object],
        costs: Iterable[object],
        demand: Demand,
        ids: Values = None,
        sizes: Values = None,
        counts: Values = None,
        name: str | None = None,
        source: Source | None = None,
    ) -> None:
        source = source or Source()
        first, last = _build_spans(starts, ends, source)
        size = len(first)
        if not isinstance(demand, Demand):
            raise source.error("must be a Demand record", None, "demand", demand)
        self.__attrs_init__(
            ids=build_ids(ids, source, size),
            starts=first,
            ends=last,
            costs=build_column(costs, RULES["cost"], source, size),
            sizes=build_column(sizes, RULES["size"], source, size),
            counts=build_column(counts, RULES["count"], source, size),
            demand=demand,
            name=name,
            source=source,
        )

    def __len__(self) -> int:
        return len(self.ids)


def _build_spans(
    starts: Iterable[object], ends: Iterable[object], source: Source
) -> tuple[Column, Column]:
    first = build_column(starts, RULES["start"], source)
    last = build_column(ends, RULES["end"], source, len(first))
    scale = shared_denominator(first, last)
    for index, (start, end) in enumerate(zip(first.over(scale), last.over(scale), strict=True)):
        if end <= start:
            problem = f"must be after the start, {source.label(first.number(index), end=False)}"
            raise source.error(problem, index, "end", source.label(last.number(index), end=True))
    return first, last
