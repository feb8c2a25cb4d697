import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.formats import read_each
from gsp_fast.formats.content import digest

from .support import CLEAN, CLEAN_CSV, refused, told

FORMAT_1 = Path(__file__).parent / "format1"
ONE = '{"jobs": [{"duration": 1}]}'


@pytest.mark.parametrize(("name", "cost"), [("schedule", 6.5), ("cover", 360)])
def test_files_of_format_1_still_open(name, cost):
    instance = gsp.read(FORMAT_1 / f"{name}.json")
    result = gsp.read_result(FORMAT_1 / f"{name}-result.json")
    gsp.verify_result(instance, result)
    assert (instance.problem, result.cost) == (name, cost)
    assert gsp.read_result(result.to_dict()) == result


def test_decimals_are_exact(read):
    jobs = read('{"jobs": [{"duration": 0.1000000000000000000001, "due": 1e-1}]}', "a.json")
    assert jobs.durations[0] - jobs.dues[0] == Fraction(1, 10**22)


def test_the_default_cost():
    data = {"jobs": [{"duration": 1, "due": 2}, {"duration": 1}, {"duration": 1, "cost": abs}]}
    assert [gsp.from_dict(data).cost_of(job, 5) for job in range(3)] == [3, 5, 5]
    assert [gsp.from_dict(data, objective="late").cost_of(job, 5) for job in range(3)] == [1, 0, 5]
    assert "row 2 has no due date" in told(gsp.from_dict(data, objective="late"))
    with refused("objective", "needs a due date"):
        gsp.from_dict(json.loads(ONE), objective="late")
    with refused("callable"):
        gsp.to_dict(gsp.from_dict(data))


def test_the_setting_overrides_preemptive():
    assert not gsp.from_dict({"jobs": [], "preemptive": False}).preemptive
    assert not gsp.from_dict({"jobs": [], "preemptive": True}, preemptive=False).preemptive


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ('{"job": []}', ["'job'", "did you mean 'jobs'"]),
        ('{"jobs": [{"duration": 1}, {"Duraton": 1}]}', ["row 2", "did you mean 'duration'"]),
        ('{"jobs": [{"duration": 1, "duration": 2}]}', ["row 1", "'duration'", "twice"]),
        ('{"jobs": [], "jobs": []}', ["twice"]),
        ('{"jobs": [{"duration": NaN}]}', ["row 1", "'duration'", "NaN", "finite"]),
        ('{"jobs": [{"duration": 1, "due": -Infinity}]}', ["'due'", "finite"]),
        ('{"jobs": [{"duration": true}]}', ["must be a number"]),
        ('{"jobs": [{"duration": [1]}]}', ["must be a number"]),
        ('{"jobs": [{"duration": 1e21}]}', ["limit of 1e+20"]),
        ('{"jobs": [{"duration": 1e9999999999999999999}]}', ["limits"]),
        ('{"jobs": [{"duration": 1, "cost": 5}]}', ["expression"]),
        ('{"jobs": [{"duration": 1, "cost": "late"}]}', ["needs a due date"]),
        ('{"jobs": [{"duration": 1, "id": "\\ud800"}]}', ["'id'"]),
        ('{"jobs": [{"id": "A"}]}', ["row 1", "'duration'", "missing"]),
        ('{"jobs": [3]}', ["row 1", "object"]),
        ('{"jobs": {}}', ["list"]),
        ('{"format": 2, "novel": 1}', ["newer"]),
        ('{"format": true, "jobs": []}', ["'format'"]),
        ('{"name": 3, "jobs": []}', ["'name'"]),
        ('{"preemptive": "no", "jobs": []}', ["true or false"]),
        ('{"problem": "covers"}', ["did you mean 'cover'"]),
        ('{"problem": "cover", "jobs": []}', ["'jobs'", "no place"]),
        ('{"tasks": []}', ["'demand'", "missing"]),
        ('{"tasks": [], "demand": [{"start": 0, "end": 1}]}', ["row 1", "demand.amount"]),
        ('{"jobs": [\n{"duration": 1},\n]}', ["comma", "line 3"]),
        ('// plan\n{"jobs": []}', ["comments"]),
        ('{"jobs": [', ["ends too soon"]),
        ("[]", ["one object"]),
    ],
)
def test_bad_json_names_the_cause(read, text, phrases):
    with refused("a.json", *phrases):
        read(text, "a.json")


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a"])
@pytest.mark.parametrize("indent", [None, 2])
def test_one_instance_under_any_name_and_layout(read, name, indent):
    assert read(json.dumps(gsp.to_dict(CLEAN), indent=indent), name) == CLEAN


def test_choosing_among_lines(save):
    path = save("\n".join(ONE.replace("1", str(n)) for n in (1, 2, 3)), "a.jsonl")
    assert [jobs.durations[0] for jobs in gsp.read_all(path)] == [1, 2, 3]
    assert "first of 3" in told(gsp.read(path))
    assert (gsp.read(path, instance=3).durations[0], told(gsp.read(path, instance=3))) == (3, "")
    for number in (0, 4, True):
        with refused("from 1 to 3"):
            gsp.read(path, instance=number)


def test_a_bad_line_yields_its_error_and_the_rest_go_on(save, tmp_path):
    entries = list(read_each(save(f'{{"jobs": [\n\n{ONE}\n{{"jobs": 1}}\n{ONE}\n{{"j', "a.jsonl")))
    entries = pickle.loads(pickle.dumps(entries))
    failed = [entry.number for entry in entries if isinstance(entry.instance, gsp.InputError)]
    assert failed == [1, 3, 5]
    assert "a.jsonl, line 4" in str(entries[2].instance)
    assert len({entry.digest for entry in entries}) == 4
    (missing,) = read_each(tmp_path / "none.jsonl")
    assert "cannot be read" in str(missing.instance)


def test_the_digest_follows_the_content_alone(read):
    assert digest(read(CLEAN_CSV.replace(",", ";"))) == digest(CLEAN)
    others = [
        read(CLEAN_CSV.replace(*change)) for change in [("B", "b"), ("3,", "3,0"), ("1.5", "15")]
    ]
    others += [read(CLEAN_CSV, objective="late"), read(CLEAN_CSV, preemptive=False)]
    others += [read(CLEAN_CSV, begin=f"2027-03-0{day}", unit="h") for day in (1, 2)]
    assert len({digest(jobs) for jobs in (CLEAN, *others)}) == 8


NUMBERS = st.one_of(
    st.integers(0, 10**20),
    st.decimals(0, 10**6, places=30),
    st.floats(0.001, 1e15),
    st.fractions(0, 100, max_denominator=7),
)
SIGNED = st.none() | NUMBERS | NUMBERS.map(lambda number: -Fraction(str(number)))
COSTS = st.sampled_from([None, "completion", "tardiness", "2*late + flow^1.5", "steps 1:2"])


@given(st.lists(st.tuples(NUMBERS, NUMBERS, SIGNED, SIGNED, COSTS)), st.booleans())
def test_a_schedule_survives_json_to_the_last_digit(rows, preemptive):
    fields = ("durations", "weights", "dues", "deadlines", "costs")
    columns = {field: [row[index] for row in rows] for index, field in enumerate(fields)}
    jobs = gsp.ScheduleInstance(**columns, preemptive=preemptive, name="x")
    assert gsp.from_dict(json.loads(json.dumps(gsp.to_dict(jobs), allow_nan=False))) == jobs


@given(st.lists(NUMBERS))
def test_a_cover_survives_json_to_the_last_digit(numbers):
    span = {"starts": [Fraction(-1, 3)] * len(numbers), "ends": numbers}
    demand = gsp.Demand(**span, amounts=numbers)
    tasks = gsp.CoverInstance(**span, costs=numbers, sizes=numbers, demand=demand)
    assert gsp.from_dict(json.loads(json.dumps(gsp.to_dict(tasks)))) == tasks


def test_a_result_may_lack_keys_and_have_later_ones(save):
    result = gsp.read_result(save('{"chosen": [{"id": "a", "count": 2, "new": 1}], "new": 1}\n'))
    assert (result.problem, result.status, result.speed) == ("cover", "feasible", 1)
    assert result.chosen == (("a", 2),)


@pytest.mark.parametrize(
    ("change", "phrase"),
    [
        ({"cost": "6"}, "must be a number"),
        ({"cost": float("nan")}, "finite"),
        ({"lower_bound": 10**400}, "finite"),
        ({"status": "great"}, "one of"),
        ({"format": 2}, "newer"),
        ({"jobs": [{"id": "A", "completion": 1, "cost": 1, "pieces": [[1]]}]}, "pairs"),
        ({"jobs": [{"duration": 1}]}, "not a result"),
        ({"jobs": None, "chosen": [{"id": "a", "count": 0.5}]}, "whole"),
        ({"error": "bad input"}, "failed run"),
    ],
)
def test_bad_results(save, change, phrase):
    data = json.loads((FORMAT_1 / "schedule-result.json").read_text())
    with refused("r.json", phrase):
        gsp.read_result(save(json.dumps(data | change), "r.json"))


def test_a_batch_of_several_results_is_not_one(save):
    with refused("2 results"):
        gsp.read_result(save('{"chosen": []}\n{"chosen": []}\n', "r.jsonl"))
