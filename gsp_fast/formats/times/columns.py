"""Columns of times. A cell holds a plain number, a length with its unit, or a moment."""

from collections.abc import Iterator, Sequence
from datetime import date, time, timedelta
from functools import cached_property
from types import NoneType
from typing import Any

import attrs

from gsp_fast.model.errors import InputError
from gsp_fast.model.numbers import exact
from gsp_fast.model.source import Source

from ..settings import ReadSettings
from ..table import Table
from .calendar import day_label
from .moments import Moment, moment_of, parse_moment
from .units import DAY, HOUR, Length, parse_length, parse_stopwatch, seconds_in

_ORDER_ADVICE = "settle it with --date-order dmy or --date-order mdy"


@attrs.frozen(kw_only=True, slots=False)
class Times:
    table: Table
    field: str
    values: list[Any]

    @cached_property
    def kinds(self) -> set[type]:
        return set(map(type, self.values)) - {NoneType}

    @property
    def has_numbers(self) -> bool:
        return bool(self.kinds - {Moment, Length})

    @property
    def unit(self) -> str | None:
        """The unit of the plain numbers, if the header states it."""
        return self.table.units.get(self.field)

    @property
    def header(self) -> str:
        return self.table.header(self.field)

    def moments(self) -> Iterator[tuple[int, Moment]]:
        if Moment in self.kinds:
            yield from ((i, value) for i, value in enumerate(self.values) if type(value) is Moment)

    def first_number(self) -> int | None:
        """The index of the first plain number other than 0, which is the same in any unit."""
        for index, value in enumerate(self.values if self.has_numbers else ()):
            if not isinstance(value, Moment | Length | None) and not _is_zero(value):
                return index
        return None

    def error(self, problem: str, index: int | None) -> InputError:
        value = None if index is None else self.table.cells[self.field][index]
        return self.table.source.error(problem, index, self.field, value)


def read_times(
    wanted: Sequence[tuple[Table, str]], settings: ReadSettings, notices: list[str]
) -> tuple[list[Times], Moment | None]:
    """The columns, and `begin`. They share one order of day and month, and one time zone."""
    begin = Table(cells={"begin": [settings.begin]}, source=Source())
    columns = [_parse(table, field) for table, field in ((begin, "begin"), *wanted)]
    if settings.begin is not None and columns[0].kinds != {Moment}:
        raise columns[0].error("must be a date or a time, as in '2027-03-01 08:00'", 0)
    first, *rest = _in_one_zone(_in_one_order(columns, settings.date_order), notices)
    return rest, first.values[0]


def _parse(table: Table, field: str) -> Times:
    is_length, spelling = field == "duration", table.spelling

    def parse(text: str) -> object:
        number = spelling.maybe_number(text) if spelling else _json_number(text)
        if number is not None:
            return number
        text = text.strip()
        found = parse_stopwatch(text, table.units.get(field)) if is_length else parse_moment(text)
        if value := found or parse_length(text, spelling):
            return value
        if is_length:
            raise ValueError("must be a number, or a length of time such as 90 min or 1:30")
        raise ValueError("must be a number, a date or a time")

    def adopt(value: object) -> object:
        if isinstance(value, timedelta) or (is_length and isinstance(value, time)):
            return Length(((seconds_in(value), "seconds"),), "hours")
        return moment_of(value) if isinstance(value, date | time) and not is_length else value

    values = table.converted(field, parse)
    if any(issubclass(kind, date | time | timedelta) for kind in set(map(type, values))):
        values = [None if value != value else adopt(value) for value in values]  # As NaT is.
    return Times(table=table, field=field, values=values)


def _json_number(text: str) -> str | None:
    """The text, if it is meant as a number. Its column will say what is wrong with it."""
    try:
        exact(text)
    except ValueError as fault:
        return None if str(fault) == "must be a number" else text
    return text


def _is_zero(value: object) -> bool:
    try:
        return exact(value) == 0
    except ValueError:
        return False


def _in_one_order(columns: list[Times], order: str | None) -> list[Times]:
    open_dates = [
        (column, index, moment)
        for column in columns
        for index, moment in column.moments()
        if moment.readings
    ]
    if not open_dates:
        return columns
    orders = {order} if order else set(open_dates[0][2].orders)
    for column, index, moment in open_dates:
        fitting = orders.intersection(dict(moment.readings) if order else moment.orders)
        if not fitting:
            where = "" if order else ", as the dates before it are"
            problem = f"is not a date in the order {' or '.join(sorted(orders))}{where}"
            raise column.error(f"{problem}; see --date-order", index)
        orders = fitting
    for column, index, moment in open_dates if len(orders) > 1 else ():
        if len(days := {day for name, day in moment.readings if name in orders}) > 1:
            dates = " or ".join(day_label("date", day) for day in sorted(days))
            advice = _ORDER_ADVICE + " or --date-order ymd" * ("ymd" in orders)
            raise column.error(f"could be {dates}; {advice}", index)
    chosen = min(orders)
    for column, index, moment in open_dates:
        column.values[index] = Moment("date", dict(moment.readings)[chosen], *moment[2:4])
    return columns


def _in_one_zone(columns: list[Times], notices: list[str]) -> list[Times]:
    zones = dict.fromkeys(m.zone for c in columns for _, m in c.moments() if m.zone is not None)
    if len(zones) < 2:
        return columns
    zone = next(iter(zones))
    notices.append(f"The times have several offsets; all are told in UTC{zone / HOUR:+g}.")
    for column in columns:
        for index, moment in column.moments():
            if moment.zone is not None:
                day, seconds = divmod(moment.start + zone - moment.zone, DAY)
                column.values[index] = Moment("date", day, seconds, zone)
    return columns
