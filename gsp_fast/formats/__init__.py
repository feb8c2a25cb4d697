"""Reading and writing files."""

import json
from pathlib import Path
from typing import Any

from gsp_fast.model.answer import Instance
from gsp_fast.model.cover import CoverInstance, Demand
from gsp_fast.model.result import Result
from gsp_fast.model.schedule import ScheduleInstance


def _columns(rows: list[dict[str, Any]], required: str, optional: str) -> dict[str, Any]:
    given = [field for field in optional.split() if any(field in row for row in rows)]
    return {f"{field}s": [row.get(field) for row in rows] for field in required.split() + given}


def from_dict(data: dict[str, Any]) -> Instance:
    if "jobs" in data:
        jobs = _columns(data["jobs"], "duration", "id weight release due deadline cost")
        return ScheduleInstance(
            **jobs, preemptive=data.get("preemptive", True), name=data.get("name")
        )
    demand = Demand(**_columns(data["demand"], "start end amount", ""))
    tasks = _columns(data["tasks"], "start end cost", "id size count")
    return CoverInstance(**tasks, demand=demand, name=data.get("name"))


def read_all(path: str | Path) -> list[Instance]:
    return [from_dict(json.loads(line)) for line in Path(path).read_text().splitlines()]


def read(path: str | Path) -> Instance:
    return read_all(path)[0]


def to_dict(instance: Instance) -> dict[str, Any]:
    raise NotImplementedError


def read_result(source: object) -> Result:
    raise NotImplementedError
