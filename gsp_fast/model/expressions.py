"""The parser for cost expressions, such as `500*late + 20*tardiness^2`."""

import re
from itertools import pairwise
from typing import cast

from .costs import Expression, Late, Linear, Measure, Point, Power, Steps, Term
from .errors import suggestion
from .limits import MAX_EXPRESSION_LENGTH, MAX_POWER
from .numbers import Exact, exact, plain

_NAMES = ("completion", "flow", "tardiness", "late", "steps", "linear")
_PLUS = re.compile(r"(?<![\d.]e)\+")  # The plus in 1e+3 joins no terms.
_TERM = re.compile(r"(?:(?P<factor>[^*a-df-z]*)\*)?\s*(?P<name>[a-z_]+)(?P<rest>.*)", re.DOTALL)
_POWER = re.compile(r"(?:\^|\*\*)(.*)", re.DOTALL)


def parse_expression(text: str) -> Expression:
    """Raises ValueError with a phrase that says what is wrong."""
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise ValueError(f"is beyond the limit of {MAX_EXPRESSION_LENGTH:,} characters")
    terms = tuple(_term(part.strip()) for part in _PLUS.split(text.lower()))
    return Expression(terms=terms, text=text.strip())


def _term(text: str) -> Term:
    match = _TERM.fullmatch(text)
    if not match:
        raise ValueError(
            "must be terms joined by +, as in 500*late + 20*tardiness; "
            f"the terms are {', '.join(_NAMES)}"
        )
    name, rest = match["name"], match["rest"].strip()
    if name not in _NAMES:
        raise ValueError(f"has the unknown term {name[:30]!r}; {suggestion(name, _NAMES)}")
    factor = 1 if match["factor"] is None else _number(match["factor"], "factor")
    if factor < 0:
        raise ValueError("has a negative factor, so it would fall over time")
    if name == "steps":
        return Steps(factor=factor, points=_points(rest))
    if name == "linear":
        return Linear(factor=factor, points=_points(rest))
    if name != "late":
        return Power(factor=factor, measure=cast(Measure, name), power=_power(rest, name))
    if rest:
        raise ValueError(f"has {rest[:30]!r} after late; a factor goes in front, as in 5*late")
    return Late(factor=factor)


def _power(text: str, name: str) -> Exact:
    if not text:
        return 1
    match = _POWER.fullmatch(text)
    if not match:
        raise ValueError(f"has {text[:30]!r} after {name}; a factor goes in front, as in 5*{name}")
    power = _number(match[1], "power")
    if not 0 < power <= MAX_POWER:
        raise ValueError(f"has the power {plain(power)}; the limits are above 0 and {MAX_POWER}")
    return power


def _points(text: str) -> tuple[Point, ...]:
    pairs = [word.split(":") for word in ":".join(map(str.strip, text.split(":"))).split()]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise ValueError("needs points written time:value, as in steps 10:5 20:50")
    points = tuple((_number(time, "time"), _number(value, "value")) for time, value in pairs)
    if points[0][1] < 0:
        raise ValueError(f"is {plain(points[0][1])} at its first point; a cost is 0 or more")
    for (early, low), (late, high) in pairwise(points):
        if late <= early:
            raise ValueError(f"needs rising times, but {plain(late)} follows {plain(early)}")
        if high < low:
            raise ValueError(
                f"falls from {plain(low)} at time {plain(early)} to {plain(high)} at time "
                f"{plain(late)}; a cost must never decrease"
            )
    return points


def _number(text: str, role: str) -> Exact:
    try:
        return exact(text.strip())
    except ValueError as fault:
        raise ValueError(f"has the {role} {text.strip()[:30]!r}, which {fault}") from None
