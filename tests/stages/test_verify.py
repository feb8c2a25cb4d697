import json
from fractions import Fraction

import attrs
import pytest

import gsp_fast as gsp
from gsp_fast.model.answer import Answer, Timetable
from gsp_fast.stages.verify import verify

JOBS = gsp.ScheduleInstance(
    ids=["A", "B", "C"],
    durations=["0.4", "0.1", 0],
    releases=[0, "0.2", "0.3"],
    deadlines=[1, "0.3", None],
    weights=[1, 10, 1],
)
TIMETABLE = Timetable(jobs=(0, 1, 0), starts=(0, 2, 3), ends=(2, 3, 5), denominator=10)
TASKS = gsp.CoverInstance(
    ids=["day", "late"],
    starts=[0, 2],
    ends=[4, 6],
    costs=[3, 2],
    counts=[2, 2],
    demand=gsp.Demand(starts=[0, 3], ends=[6, 4], amounts=[1, 1]),
)


def stored(result):
    return json.loads(json.dumps(result.to_dict()))


def check(instance, data):
    gsp.verify_result(instance, gsp.read_result(data))


def answer(**claims):
    return Answer(instance=JOBS, solution=TIMETABLE, **claims)


def test_a_valid_timetable_gets_its_exact_cost():
    result = verify(answer())
    assert (result.status, result.cost, result.guarantee, result.gap) == (
        "feasible",
        3.8,
        None,
        None,
    )
    assert [job.id for job in result.jobs] == ["B", "C", "A"]
    check(JOBS, stored(result))


def test_claims_stand_only_as_far_as_the_bound_proves_them():
    assert verify(answer(lower_bound=Fraction(19, 10), promise=2)).guarantee == 2
    assert verify(answer(lower_bound=Fraction(189, 100), promise=2)).guarantee is None
    nearly = Fraction(38, 10) - Fraction(1, 10**12)
    assert verify(answer(lower_bound=nearly)).status == "feasible"
    assert verify(answer(lower_bound=nearly, exact=False)).status == "optimal"
    with pytest.raises(gsp.VerificationError, match="above the cost"):
        verify(answer(lower_bound=4))


def test_an_interruption_is_rejected_where_it_is_forbidden():
    columns = {name: getattr(JOBS, name) for name in ("durations", "releases")}
    instance = gsp.ScheduleInstance(**columns, preemptive=False)
    with pytest.raises(gsp.VerificationError, match="interrupted"):
        verify(Answer(instance=instance, solution=TIMETABLE))


def test_times_at_a_speed_survive_json():
    instance = gsp.ScheduleInstance(durations=[1, 10**12, 7])
    ends = (100, 800, 800 + 10**14)
    fast = Timetable(
        jobs=(0, 2, 1), starts=(0, *ends[:2]), ends=ends, denominator=107, speed=Fraction("1.07")
    )
    result = verify(Answer(instance=instance, solution=fast))
    assert (result.speed, result.unit_speed_cost) == (1.07, 10**12 + 17)
    check(instance, stored(result))
    with pytest.raises(gsp.VerificationError, match="of work"):
        gsp.verify_result(instance, attrs.evolve(result, speed=1.069))


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda r: r.update(cost=3.7, lower_bound=0), "the cost is 3.8"),
        (lambda r: r.update(lower_bound=3.9), "above the cost"),
        (lambda r: r.update(status="optimal"), "bound 3 is below"),
        (lambda r: r.update(guarantee=1.1), "does not prove the guarantee"),
        (lambda r: r.update(status="infeasible"), "there is a solution"),
        (lambda r: r.update(speed=2), "of work"),
        (lambda r: r["jobs"].pop(), "'A' is missing"),
        (lambda r: r["jobs"].append(r["jobs"][0]), "'B' appears twice"),
        (lambda r: r["jobs"].reverse(), "order of completion"),
        (lambda r: r["jobs"][0].update(id="Z"), "'Z' is not in the instance"),
        (lambda r: r["jobs"][0].update(cost=2), "the cost of job 'B' is 3"),
        (lambda r: r["jobs"][0].update(completion=0.25), "the completion of job 'B' is 0.3"),
        (lambda r: r["jobs"][0].update(pieces=[[0.1, 0.2]]), "before its release"),
        (lambda r: r["jobs"][0].update(pieces=[[0.5, 0.6]]), "after its deadline"),
        (lambda r: r["jobs"][0].update(pieces=[[0.25, 0.35]]), "overlaps"),
        (lambda r: r["jobs"][0].update(pieces=[[0.2, 0.2999999999]]), "of work"),
        (lambda r: r["jobs"][0].update(pieces=[[0.3, 0.2]]), "does not last"),
    ],
)
def test_each_kind_of_tampering_with_a_schedule_is_rejected(tamper, message):
    data = stored(verify(answer(lower_bound=3)))
    tamper(data)
    with pytest.raises(gsp.VerificationError, match=message):
        check(JOBS, data)


@pytest.mark.parametrize(
    ("tamper", "message"),
    [
        (lambda r: r["chosen"].pop(), "short by 1 from 3"),
        (lambda r: r["chosen"][0].update(count=3), "taken 3 times, of 2 on offer"),
        (lambda r: r["chosen"][0].update(count=2), "the cost is 8"),
        (lambda r: r["chosen"][0].update(id="night"), "not in the instance"),
        (lambda r: r["chosen"].append(r["chosen"][0]), "appears twice"),
    ],
)
def test_each_kind_of_tampering_with_a_cover_is_rejected(tamper, message):
    data = stored(gsp.solve(TASKS))
    check(TASKS, data)
    tamper(data)
    with pytest.raises(gsp.VerificationError, match=message):
        check(TASKS, data)
