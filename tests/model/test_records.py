import pickle

import attrs
import numpy as np
import pytest

import gsp_fast as gsp

DEMAND = gsp.Demand(starts=[0], ends=[1], amounts=[1])


def test_records_are_frozen_picklable_and_equal_by_value():
    jobs = gsp.ScheduleInstance(durations=np.array([1, 2]), dues=["0.50", None], ids=[7, None])
    assert jobs == gsp.ScheduleInstance(durations=[1.0, "2"], dues=[0.5, None], ids=["7", "2"])
    assert jobs != gsp.ScheduleInstance(durations=[1, 2], dues=[0.5, 0], ids=["7", "2"])
    assert pickle.loads(pickle.dumps(jobs)) == jobs
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        jobs.name = "other"
    with pytest.raises(ValueError, match="read-only"):
        jobs.durations.numerators[0] = 5


def test_a_column_of_another_record_is_checked_anew():
    dues = gsp.ScheduleInstance(durations=[1, 1], dues=[2, None]).dues
    assert list(gsp.ScheduleInstance(durations=[1, 1], weights=dues).weights) == [2, 1]
    with pytest.raises(gsp.InputError, match="row 2, field 'duration': is missing"):
        gsp.ScheduleInstance(durations=dues)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"weights": [1, -2]}, "row 2, field 'weight', value -2: must be 0 or more"),
        ({"weights": [1]}, "has 1 values for 2 rows"),
        ({"weights": "12"}, "one value a row"),
        ({"ids": ["2", None]}, "row 2, field 'id', value '2': repeats the id of row 1"),
        ({"costs": ["late", 5]}, "row 2, field 'cost', value 5"),
        ({"dues": [1, 10**5000]}, "too long to show"),
    ],
)
def test_bad_jobs(fields, message):
    with pytest.raises(gsp.InputError, match=message):
        gsp.ScheduleInstance(durations=[1, 2], **fields)


def test_a_task_must_end_after_its_start():
    with pytest.raises(gsp.InputError, match=r"row 1, field 'end'.*after the start, 1\.5"):
        gsp.CoverInstance(starts=[1.5], ends=[1.5], costs=[1], demand=DEMAND)


def test_an_error_keeps_its_place_between_processes():
    fault = pickle.loads(
        pickle.dumps(gsp.InputError("is bad", file="a", row=2, field="b", value=3))
    )
    assert str(fault) == "a, row 2, field 'b', value 3: is bad"
