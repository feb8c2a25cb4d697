"""A named pipeline: its stages, its promise, and the instances that it takes."""

from collections.abc import Callable
from typing import Any

import attrs

from gsp_fast.model.answer import Instance
from gsp_fast.model.result import Result
from gsp_fast.model.schedule import ScheduleInstance

from .stage import Stage


@attrs.frozen(kw_only=True)
class Scope:
    """The instances that a pipeline takes."""

    text: str
    objection: Callable[[Instance], str | None] = attrs.field(repr=False)
    """Why an instance is out of scope, or None if it is not."""


def _unless_cover(instance: Instance) -> str | None:
    return "this is a schedule" if isinstance(instance, ScheduleInstance) else None


def _unless_one_release(instance: Instance) -> str | None:
    if not isinstance(instance, ScheduleInstance):
        return "this is a cover"
    dates = instance.release_dates
    return f"this one has {dates} release dates" if dates > 1 else None


def _unless_preemptive(instance: Instance) -> str | None:
    if not isinstance(instance, ScheduleInstance):
        return "this is a cover"
    if instance.preemptive or instance.release_dates <= 1:
        return None
    return "this one has several release dates and forbids interruptions"


ANYTHING = Scope(text="anything", objection=lambda _: None)
COVERS = Scope(text="covers", objection=_unless_cover)
ONE_RELEASE_DATE = Scope(text="schedules with one release date", objection=_unless_one_release)
PREEMPTIVE = Scope(text="preemptive schedules", objection=_unless_preemptive)


@attrs.frozen(kw_only=True)
class Pipeline:
    """Register one in the entry-point group `gsp_fast.pipelines` to make its name known."""

    name: str
    promise: str
    stages: Stage[Any, Result]
    takes: Scope = ANYTHING
