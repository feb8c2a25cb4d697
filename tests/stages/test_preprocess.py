from fractions import Fraction
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.model.errors import InfeasibleError
from gsp_fast.stages.preprocess import preprocess_cover, preprocess_schedule
from gsp_fast.stages.restore import lay_out, list_tasks
from gsp_fast.stages.verify import verify
from gsp_fast.testing import covers, optimum, schedules
from tests.checks import prepared

ANY_SCHEDULE = (
    schedules(max_jobs=5)
    | schedules(max_jobs=5, releases=True)
    | schedules(max_jobs=5, releases=True, preemptive=False)
)


def assert_same_cost(candidate, true_cost):
    scale = candidate.scale
    cost = Fraction(candidate.cost) * scale.unit + scale.offset
    assert cost == true_cost if scale.integral else cost == pytest.approx(true_cost, rel=1e-12)


@given(ANY_SCHEDULE)
def test_the_best_order_of_a_workload_costs_the_optimum(instance):
    workload = prepared(instance)
    plans = (workload.plan(order) for order in permutations(range(len(workload))))
    best = min(plans, key=lambda plan: plan.cost)
    if optimum(instance) is None:
        assert best.order is None
    else:
        assert_same_cost(best, optimum(instance))
        assert verify(lay_out(best)).cost == pytest.approx(float(optimum(instance)), rel=1e-12)


@given(schedules(releases=True))
def test_a_schedule_is_refused_exactly_when_it_is_infeasible(instance):
    if optimum(instance) is None:
        with pytest.raises(InfeasibleError, match="of work between"):
            preprocess_schedule(instance)
    else:
        assert len(preprocess_schedule(instance)) == sum(map(bool, instance.durations))


@given(schedules(min_jobs=1, releases=True), st.floats(0, 1))
def test_the_last_tick_within_a_limit_is_the_last(instance, share):
    workload = prepared(instance)
    jobs = np.arange(len(workload))
    limits = share * workload.costs_at(jobs, workload.deadlines)
    last = workload.last_tick_within(jobs, limits)
    possible = last >= workload.releases + workload.durations
    assert (workload.costs_at(jobs[possible], last[possible]) <= limits[possible]).all()
    assert (workload.costs_at(jobs, last + 1) > limits).all()


@given(covers(max_tasks=5))
def test_the_best_selection_of_a_path_costs_the_optimum(instance):
    if optimum(instance) is None:
        with pytest.raises(InfeasibleError, match="short by"):
            preprocess_cover(instance)
        return
    path = preprocess_cover(instance)
    choices = product(*(range(count + 1) for count in path.counts))
    best = min(map(path.selection, choices), key=lambda selection: selection.cost)
    assert_same_cost(best, optimum(instance))
    assert verify(list_tasks(best)).cost == pytest.approx(float(optimum(instance)), rel=1e-12)


def test_durations_with_every_digit_of_a_float_get_a_rounded_grid():
    durations = [0.1 + 0.2, 1000 / 3, 2**0.5]
    workload = preprocess_schedule(gsp.ScheduleInstance(durations=durations))
    plan = workload.plan([0, 2, 1])
    result = verify(lay_out(plan.with_bound(plan.cost)))
    assert workload.grid.rounded
    assert result.status == "optimal"
    assert result.cost == pytest.approx(3 * 0.3 + 2 * 2**0.5 + 1000 / 3, rel=1e-15)


def test_a_shortfall_that_rounded_sizes_hide_is_topped_up():
    instance = gsp.CoverInstance(
        starts=[0, 0, 0],
        ends=[1, 1, 1],
        sizes=[10**20 - 1, 1, 5],
        costs=[1, 2, 3],
        demand=gsp.Demand(starts=[0], ends=[1], amounts=[10**20]),
    )
    path = preprocess_cover(instance)
    assert path.rounded
    assert verify(list_tasks(path.selection([1, 0, 0]))).cost == 3


def test_a_falling_callable_is_refused_with_the_job_and_two_times():
    instance = gsp.ScheduleInstance(
        ids=["A", "B"], durations=[3, 4], costs=[lambda t: abs(t - 5), None]
    )
    with pytest.raises(gsp.InputError, match=r"job 'A' falls from 2 at time 3 to 1 at time 4"):
        preprocess_schedule(instance)
