import math

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.stages.due_dates import bracket_optimum
from gsp_fast.stages.levels import Rounding, round_costs
from gsp_fast.stages.preprocess import preprocess_schedule
from gsp_fast.testing import schedules
from tests.checks import prepared


@given(
    schedules(callables=False),
    st.sampled_from([1.1, 2, math.e]),
    st.floats(0, 1),
    st.sampled_from([0, 0.1]),
)
def test_levels_join_up_and_stay_between_two_thresholds(instance, ratio, shift, negligible):
    workload = prepared(instance)
    plan = bracket_optimum(workload)
    levels = round_costs(Rounding(plan=plan, ratio=ratio, shift=shift, negligible=negligible))
    for job in range(len(workload)):
        starts, ends = levels.starts[levels.jobs == job], levels.ends[levels.jobs == job]
        assert starts.tolist() == [0, *ends[:-1]]
        assert workload.costs_at(job, ends[-1] + 1) > plan.cost
    paid = levels.highest_costs() >= levels.unit
    least, highest = (
        np.log(costs[paid]) / math.log(ratio) - shift
        for costs in (levels.least_costs(), levels.highest_costs())
    )
    assert (np.ceil(highest - 1e-9) <= np.floor(least + 1e-9) + 1).all()


def test_too_many_levels_are_a_note_and_not_a_huge_table():
    plan = bracket_optimum(preprocess_schedule(gsp.ScheduleInstance(durations=[1, 10**12])))
    levels = round_costs(Rounding(plan=plan, ratio=1 + 1e-12))
    assert len(levels) == 0
    assert "1,000,000 levels" in levels.plan.notes[0]
