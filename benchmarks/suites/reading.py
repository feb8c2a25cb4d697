"""Reading time and memory from 100,000 to 1,000,000 rows."""

import json
import random
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import gsp_fast as gsp

from ..bench import Bench, print_table
from ..worker import Worker

SIZES = (100_000, 300_000, 1_000_000)
BEGIN = datetime(2027, 3, 1, 8)

Settings = dict[str, Any]


def run(bench: Bench) -> None:
    # openpyxl parses a row several times slower, so workbooks get a tenth of the rows.
    rows = (
        _measure(name, write, size // bench.every // (10 if write is _workbook else 1))
        for name, write in FORMS.items()
        for size in SIZES
    )
    print_table("Reading: linear growth keeps the last two columns level", rows)


def _measure(name: str, write: Callable[[Path, int], Settings], size: int) -> dict[str, object]:
    with TemporaryDirectory() as folder, Worker() as worker:
        small, large = Path(folder, "small"), Path(folder, "large")
        worker.call(_timed_read, small, write(small, 10), 10)  # Imports are not reading.
        before = worker.peak_mib()
        seconds = worker.call(_timed_read, large, write(large, size), size)
        growth = worker.peak_mib() - before
    return {
        "form": name,
        "rows": size,
        "CPU seconds": seconds,
        "MiB": growth,
        "microseconds a row": seconds / size * 1e6,
        "bytes a row": growth * 2**20 // size,
    }


def _timed_read(path: Path, settings: Settings, size: int) -> float:
    started = time.process_time()
    instance = gsp.read(path, **settings)
    seconds = time.process_time() - started
    if len(instance) != size:
        raise SystemExit(f"read {len(instance)} of {size} rows")
    return seconds


def _jobs(size: int) -> Iterator[tuple[str, int, int, int]]:
    draw = random.Random(0).randint
    return ((f"J{job}", draw(1, 100), draw(1, 10), draw(0, 50 * size)) for job in range(size))


def _plain(path: Path, size: int) -> Settings:
    lines = (",".join(map(str, job)) + "\n" for job in _jobs(size))
    path.write_text("id,duration,weight,due\n" + "".join(lines))
    return {}


def _decimal_commas(path: Path, size: int) -> Settings:
    lines = (f"{name};{p},5;{w};{due},25;blue\n" for name, p, w, due in _jobs(size))
    path.write_text("Job;PT (min);w;Due (hours);color\n" + "".join(lines), "utf-16")
    return {}


def _dates(path: Path, size: int) -> Settings:
    lines = (f"{job[0]},{job[1]},{BEGIN + timedelta(minutes=job[3])}\n" for job in _jobs(size))
    path.write_text("id,duration,due\n" + "".join(lines))
    return {"begin": BEGIN, "unit": "minutes", "working_hours": "Mon-Fri 08:00-16:00"}


def _json(path: Path, size: int) -> Settings:
    jobs = [dict(zip(("id", "duration", "weight", "due"), job, strict=True)) for job in _jobs(size)]
    path.write_text(json.dumps({"jobs": jobs}))
    return {}


def _tasks(path: Path, size: int) -> Settings:
    lines = (f"{name},{start},{start + p},{w}\n" for name, p, w, start in _jobs(size))
    path.write_text("id,start,end,cost\n" + "".join(lines))
    return {"demand": [1]}


def _workbook(path: Path, size: int) -> Settings:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in (("id", "duration", "weight", "due"), *_jobs(size)):
        sheet.append(row)
    book.save(path)
    return {}


FORMS = {
    "CSV": _plain,
    "CSV, UTF-16, decimal commas, units": _decimal_commas,
    "CSV, dates, working hours": _dates,
    "CSV of tasks": _tasks,
    "JSON": _json,
    "xlsx": _workbook,
}
