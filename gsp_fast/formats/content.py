"""What an instance holds: as plain data, and as a digest."""

import hashlib
import json
import os
from fractions import Fraction
from typing import Any

from gsp_fast.model.answer import Instance
from gsp_fast.model.column import RULES, Column
from gsp_fast.model.costs import Expression
from gsp_fast.model.limits import MAX_DECIMALS
from gsp_fast.model.result import FORMAT_VERSION
from gsp_fast.model.schedule import ScheduleInstance

_DEFAULT_COSTS = {True: "tardiness", False: "completion"}


def to_dict(instance: Instance) -> dict[str, Any]:
    """The instance as data for JSON, from which `from_dict` builds an equal one.

    A number that no float spells exactly is written as text, and a default is left out.
    """
    data: dict[str, Any] = {"format": FORMAT_VERSION, "problem": instance.problem}
    if instance.name is not None:
        data["name"] = instance.name
    if isinstance(instance, ScheduleInstance):
        data["preemptive"] = instance.preemptive
    for key, columns in _tables(instance).items():
        size = len(next(iter(columns.values())))
        data[key] = [{} if key == "demand" else {"id": instance.ids[row]} for row in range(size)]
        for field, column in columns.items():
            _fill(data[key], field, column)
    if isinstance(instance, ScheduleInstance):
        _fill_costs(data["jobs"], instance)
    return data


def digest(instance: Instance) -> str:
    """The same for the same content, whatever the file's name, format or spelling.

    Callables cannot be compared, so an instance that has one never gets the same digest twice.
    """
    parts: list[object] = [instance.name, instance.ids, repr(instance.source.timeline)]
    if isinstance(instance, ScheduleInstance):
        kinds = {cost: number for number, cost in enumerate(dict.fromkeys(instance.costs))}
        parts += [instance.preemptive, [kinds[cost] for cost in instance.costs]]
        parts += [
            repr(c.terms) if isinstance(c, Expression) else os.urandom(16).hex() for c in kinds
        ]
    hashed = hashlib.sha256(json.dumps(parts).encode())
    for columns in _tables(instance).values():
        for column in columns.values():
            hashed.update(json.dumps([column.denominator, column.numerators.tolist()]).encode())
            hashed.update(column.given.tobytes())
    return hashed.hexdigest()


def _tables(instance: Instance) -> dict[str, dict[str, Column]]:
    def columns(record: object, *fields: str) -> dict[str, Column]:
        return {field: getattr(record, f"{field}s") for field in fields}

    if isinstance(instance, ScheduleInstance):
        return {"jobs": columns(instance, "duration", "weight", "release", "due", "deadline")}
    return {
        "tasks": columns(instance, "start", "end", "size", "cost", "count"),
        "demand": columns(instance.demand, "start", "end", "amount"),
    }


def _fill(rows: list[dict[str, Any]], field: str, column: Column) -> None:
    default, bottom = RULES[field].default, column.denominator
    if default is not None and bottom == 1 and (column.numerators == default).all():
        return
    for row, top, given in zip(rows, column.over(bottom), column.given.tolist(), strict=True):
        if given:
            row[field] = _spell(top, bottom)


def _spell(top: int, bottom: int) -> int | float | str:
    if top % bottom == 0:
        return top // bottom
    number = Fraction(top, bottom)
    if 10**MAX_DECIMALS % number.denominator:
        return str(number)
    if Fraction(repr(top / bottom)) == number:
        return top / bottom
    whole, rest = divmod(abs(top) * 10**MAX_DECIMALS // bottom, 10**MAX_DECIMALS)
    return f"{'-' * (top < 0)}{whole}.{rest:0{MAX_DECIMALS}}".rstrip("0")


def _fill_costs(jobs: list[dict[str, Any]], instance: ScheduleInstance) -> None:
    for index, (job, cost) in enumerate(zip(jobs, instance.costs, strict=True)):
        if not isinstance(cost, Expression):
            raise instance.cost_error(index, "is a callable, which JSON cannot hold")
        if cost.text != _DEFAULT_COSTS["due" in job]:
            job["cost"] = cost.text
            if cost.uses_due:
                job.setdefault("due", None)  # Never late, and not by an oversight.
