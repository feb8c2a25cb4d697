"""The settings of a run."""

import math
import numbers
import os
from collections.abc import Callable
from typing import Any

import attrs

from .errors import InputError
from .result import Result

# Far beyond any machine's cores; a slip such as 10**9 would exhaust memory.
MAX_THREADS = 1024

Validator = Callable[[Any, "attrs.Attribute[Any]", Any], None]


def _must_be(what: str, kind: type, accepts: Callable[[Any], bool]) -> Validator:
    def validate(_: Any, attribute: "attrs.Attribute[Any]", value: Any) -> None:
        mistaken_flag = isinstance(value, bool) and kind is not bool
        if mistaken_flag or not isinstance(value, kind) or not accepts(value):
            raise InputError(f"must be {what}", field=attribute.name, value=value)

    return validate


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@attrs.frozen(kw_only=True)
class Options:
    """Each is a keyword of `solve` and a flag of the command line; docs/python.md has the table."""

    time_limit: float = attrs.field(
        default=30, validator=_must_be("0 or more seconds", numbers.Real, lambda x: x >= 0)
    )
    gap: float = attrs.field(
        default=0,
        validator=_must_be("a finite number, 0 or more", numbers.Real, lambda x: 0 <= x < math.inf),
    )
    eps: float = attrs.field(
        default=0.1,
        validator=_must_be("from 1e-12 to 1e6", numbers.Real, lambda x: 1e-12 <= x <= 1e6),
    )
    delta: float | None = attrs.field(
        default=None,
        validator=attrs.validators.optional(
            _must_be("from 1e-12 to 1", numbers.Real, lambda x: 1e-12 <= x <= 1)
        ),
    )
    prune: bool = attrs.field(
        default=True, validator=_must_be("true or false", bool, lambda _: True)
    )
    seed: int = attrs.field(
        default=0,
        validator=_must_be("a whole number, 0 or more", numbers.Integral, lambda x: x >= 0),
    )
    threads: int = attrs.field(
        factory=available_cores,
        validator=_must_be(
            f"a whole number from 1 to {MAX_THREADS}",
            numbers.Integral,
            lambda x: 1 <= x <= MAX_THREADS,
        ),
    )
    start: Result | None = attrs.field(
        default=None,
        validator=attrs.validators.optional(_must_be("an earlier result", Result, lambda _: True)),
    )
