"""Reading and writing files."""

import csv
import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gsp_fast.model.answer import Instance
from gsp_fast.model.cover import CoverInstance, Demand
from gsp_fast.model.errors import InputError
from gsp_fast.model.numbers import plain
from gsp_fast.model.result import ChosenTask, Result, ScheduledJob
from gsp_fast.model.schedule import ScheduleInstance

from .settings import ReadSettings


def _columns(rows: list[dict[str, Any]], required: str, optional: str) -> dict[str, Any]:
    given = [field for field in optional.split() if any(field in row for row in rows)]
    return {f"{field}s": [row.get(field) for row in rows] for field in required.split() + given}


class Entry(NamedTuple):
    number: int
    digest: str
    instance: Instance | InputError


def from_dict(data: dict[str, Any], **settings: Any) -> Instance:
    chosen = ReadSettings.of(settings)
    if "jobs" in data:
        jobs = _columns(data["jobs"], "duration", "id weight release due deadline cost")
        preemptive = data.get("preemptive", True) and chosen.preemptive is not False
        return ScheduleInstance(
            **jobs, preemptive=preemptive, name=data.get("name"), objective=chosen.objective
        )
    demand = Demand(**_columns(data["demand"], "start end amount", ""))
    tasks = _columns(data["tasks"], "start end cost", "id size count")
    return CoverInstance(**tasks, demand=demand, name=data.get("name"))


def _rows(path: str | Path) -> list[dict[str, Any]]:
    rows = csv.DictReader(Path(path).read_text().splitlines())
    return [{key: value or None for key, value in row.items()} for row in rows]


def read_all(path: str | Path, **settings: Any) -> list[Instance]:
    if Path(path).suffix == ".csv":
        if settings.get("demand"):
            return [from_dict({"tasks": _rows(path), "demand": _rows(settings["demand"])})]
        return [from_dict({"jobs": _rows(path)}, **settings)]
    text = Path(path).read_text()
    lines = [text] if Path(path).suffix == ".json" else text.splitlines()
    return [from_dict(json.loads(line), **settings) for line in lines]


def read(path: str | Path, *, instance: int | None = None, **settings: Any) -> Instance:
    return read_all(path, **settings)[(instance or 1) - 1]


def read_each(path: str | Path, **settings: Any) -> Iterator[Entry]:
    for number, instance in enumerate(read_all(path, **settings), 1):
        yield Entry(number, hashlib.sha256(repr(to_dict(instance)).encode()).hexdigest(), instance)


def _records(table: Any, fields: str) -> list[dict[str, Any]]:
    columns = {field: list(getattr(table, f"{field}s")) for field in fields.split()}
    return [
        {
            field: value
            if field == "id"
            else value.text
            if hasattr(value, "text")
            else plain(value)
            for field, value in zip(columns, row, strict=True)
            if value is not None
        }
        for row in zip(*columns.values(), strict=True)
    ]


def to_dict(instance: Instance) -> dict[str, Any]:
    head = {"format": 1, "problem": instance.problem, "name": instance.name}
    if isinstance(instance, ScheduleInstance):
        jobs = _records(instance, "id duration weight release due deadline cost")
        return {**head, "preemptive": instance.preemptive, "jobs": jobs}
    tasks = _records(instance, "id start end size cost count")
    return {**head, "tasks": tasks, "demand": _records(instance.demand, "start end amount")}


def read_result(source: Any) -> Result:
    data = source if isinstance(source, dict) else json.loads(Path(source).read_text())
    keys = "problem status name pipeline stopped reason cost lower_bound guarantee speed"
    jobs, chosen = data.get("jobs"), data.get("chosen")
    return Result(
        **{key: data[key] for key in keys.split() if key in data},
        jobs=None
        if jobs is None
        else tuple(
            ScheduledJob(j["id"], j["completion"], j["cost"], tuple(map(tuple, j["pieces"])))
            for j in jobs
        ),
        chosen=None if chosen is None else tuple(ChosenTask(**task) for task in chosen),
    )
