"""Whatever is done to a file, reading it gives an instance or an InputError."""

import json
import random
import re
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from hypothesis import settings as profile

import gsp_fast as gsp

from .support import CLEAN_CSV, workbook

ROUNDS = 5 * profile.default.max_examples
FORMAT_1 = Path(__file__).parent / "format1"

TOKENS = [
    *("", " ", ",", ";", "\t", "\n", "\r", '"', "\0", "{", "}", "[", "]", ":", "-", ".", "é", "٣"),
    *(
        "0",
        "1",
        "-1",
        "24",
        "0.5",
        "1,234",
        "1e20",
        "1e400",
        "1e-31",
        "9" * 19,
        "9" * 5000,
        "46450",
    ),
    *("NaN", "null", "true", "[]", "{}", '"x"', "#N/A", "=A1", "Total", "late", "h", "(months)"),
    *(
        "08:00",
        "24:00",
        "99:99",
        "7pm",
        "1h30",
        "2 months",
        "Mon",
        "Sun 23:00",
        "day 0",
        "8:00-9:00",
    ),
    *("2027-03-01", "0001-01-01", "9999-12-31 23:59", "03/04/27", "2027-03-01T08:00-23:59"),
    *("p", "id", "due", "release", "cost", "start", "end", "day", "period", "amount", "length"),
]
SETTINGS = {
    "begin": ["2027-03-01 08:00", "08:00", "Wed", "day 2", "0001-01-01", "9999-12-31"],
    "unit": ["h", "min", "days", "weeks", "ms"],
    "working_hours": ["Mon-Fri 8-16", "22:00-06:00", "Mon 8-9, Tue 8-12", "Mon-"],
    "slot": ["30min", 2, "0", "1e20", "1 month", "1e-30"],
    "decimal": [",", "."],
    "date_order": ["dmy", "ymd"],
    "objective": ["late", "flow"],
    "unlimited": [True],
    "columns": [{"due": "deadline"}, {"id": ""}, {"start": "end"}, {"duration": ""}],
}
JOBS = [
    CLEAN_CSV,
    "Week 3\nJob;p (min);release;due;deadline\nA;1,5;2027-03-01 09:00;13/03/2027;\nTotal;1,5;;;\n",
    "p,release,due,cost\n1:30,08:00,14:30,2*late\n2 h,09:00,5pm,steps 1:2\n",
    ",A,B\np,1,2\nw,3,4\n",
]
TASKS = [
    "id,start,end,cost,size,count\na,0,8,1,2,3\nb,4,24,2,1,\n",
    "hour_init,hour_end,cost\n6,14,1\n22,6,2\n",
    "shift,start,end,cost\na,07:00,15:00,1\nb,23:00,07:15,2\n",
    "day,start,length,cost\nMon,07:00,8,1\nSun,23:00,8,2\n",
    "date,start,end,cost\n2027-03-01,07:00,15:00,1\n",
]
DEMANDS = [
    *("start,end,amount\n1,5,2\n", "period,staffing\n1,2\n2,3\n", "1,2,3,4\n5,6,7,8\n", "1 " * 24),
    *("day,08:00,08:30\nMon,1,2\nTue,3,4\n", ",1,2\n1,3,4\n2,5,6\n", "date,demand\n2027-03-02,1\n"),
    *("start,end,amount\n22:00,02:00,1\n", "day,time,amount\n1,08:00,1\n2,09:00,1\n"),
]


def mutate(text, rng):
    """Replaces, inserts, drops or doubles a few words or whole cells."""
    parts = re.split(rng.choice([r"(\W)", r"([,;\n])"]), text)
    for _ in range(rng.choice([0, 1, 1, 2, 4])):
        at, token = rng.randrange(len(parts)), rng.choice(TOKENS)
        parts[at] = rng.choice([token, token, parts[at] + token, "", parts[at] * 2])
    text = "".join(parts)
    return text[: rng.randrange(len(text) + 1)] if rng.random() < 0.1 else text


def damage(data, rng):
    data = bytearray(data)
    for _ in range(3 if data else 0):
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def fuzz(attempt, rounds=ROUNDS):
    outcomes = set()
    for seed in range(rounds):
        rng = random.Random(seed)
        chosen = {key: rng.choice(SETTINGS[key]) for key in SETTINGS if rng.random() < 0.15}
        try:
            attempt(rng, chosen)
        except gsp.InputError as fault:
            outcomes.add("refused" if str(fault).encode() else "mute")
        except Exception as fault:
            fault.add_note(f"seed {seed}, settings {chosen}")
            raise
        else:
            outcomes.add("read")
    assert outcomes == {"read", "refused"}


def check(instance):
    assert gsp.from_dict(json.loads(json.dumps(gsp.to_dict(instance)))) == instance
    assert all(len(cells) == len(instance) for cells in instance.source.extras.values())
    assert all(instance.source.label(time, end=True) for time in (0, -(10**20), 10**20))


def test_tables_of_jobs(read):
    fuzz(lambda rng, chosen: check(read(mutate(rng.choice(JOBS), rng), **chosen)))


def test_tables_of_covers(cover):
    def attempt(rng, chosen):
        texts = [rng.choice(TASKS), rng.choice(DEMANDS)]
        at = rng.randrange(2)
        texts[at] = mutate(texts[at], rng)
        check(cover(*texts, **chosen))

    fuzz(attempt, 2 * ROUNDS)


def test_encodings(read):
    encodings = ["utf-8", "utf-16", "utf-16-le", "utf-32", "cp1252", "gb18030"]
    fuzz(lambda rng, _: check(read(damage(CLEAN_CSV.encode(rng.choice(encodings)), rng))))


@pytest.mark.parametrize("name", ["schedule", "cover"])
def test_json(read, save, name):
    text = (FORMAT_1 / f"{name}.json").read_text()
    line = json.dumps(json.loads(text)) + "\n"
    fuzz(lambda rng, chosen: check(read(mutate(text, rng), "a.json", **chosen)))
    fuzz(lambda rng, _: gsp.read_all(save(mutate(line * 2, rng), "a.jsonl")))
    result = (FORMAT_1 / f"{name}-result.json").read_text()
    fuzz(lambda rng, _: gsp.read_result(save(mutate(result, rng), "a.json")).to_dict())


def test_or_library(read):
    fuzz(lambda rng, chosen: check(read(mutate("3 1 4\n1 5 9\n2 6 5\n", rng), "wt.txt", **chosen)))


CELLS = [None, True, 0, -1.5, 1e300, "=1", date(2027, 3, 1), datetime.max, time(8), timedelta(-1)]


def odd_tables(rng, odd):
    """The rows of jobs, or of tasks and of demand, with a cell or two of any type."""
    texts = rng.choice([[CLEAN_CSV], [JOBS[2]], [rng.choice(TASKS), rng.choice(DEMANDS)]])
    tables = [[line.split(",") for line in text.splitlines()] for text in texts]
    for row in rng.choices(rng.choice(tables), k=rng.randint(1, 2)):
        row[rng.randrange(len(row))] = rng.choice(odd)
    return tables


def test_workbooks(read):
    def attempt(rng, chosen):
        data = workbook(**dict(zip(("Plan", "Demand"), odd_tables(rng, CELLS), strict=False)))
        check(read(damage(data, rng) if rng.random() < 0.2 else data, **chosen))

    fuzz(attempt, ROUNDS // 3)


def test_frames_and_plain_data():
    pandas = pytest.importorskip("pandas")
    odd = [*CELLS, pandas.NaT, pandas.NA, float("inf"), 1j, b"1", [1, 2], {}, 10**5000, abs]

    def frame(header, *rows):
        names = [name if isinstance(name, str | date) else None for name in header]
        return pandas.DataFrame(rows, columns=names, dtype=object)

    def read_frames(rng, chosen):
        first, *others = (frame(*rows) for rows in odd_tables(rng, odd))
        check(gsp.read(first, demand=others[0] if others else None, **chosen))

    fuzz(read_frames)

    def attempt(rng, chosen):
        data = json.loads((FORMAT_1 / rng.choice(["schedule.json", "cover.json"])).read_text())
        target = rng.choice([data, *data.get("jobs", ()), *data.get("tasks", ())])
        target[rng.choice(list(target))] = rng.choice(odd + TOKENS)
        gsp.from_dict(data, **chosen)

    fuzz(attempt)
