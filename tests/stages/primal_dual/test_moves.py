import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import gsp_fast as gsp
from gsp_fast.stages.due_dates import bracket_optimum
from gsp_fast.stages.levels import Rounding, round_costs
from gsp_fast.stages.preprocess import preprocess_schedule
from gsp_fast.stages.primal_dual import postpone_due_dates, refine_rounding, undo_needless_moves
from gsp_fast.stages.workload import Plan
from gsp_fast.testing import schedules
from tests.checks import at_most, prepared
from tests.stages.exhaustive import can_be_met, cheapest_plan

RATIOS = st.sampled_from([1.025, 2])


def levels_of(instance, ratio):
    return round_costs(Rounding(plan=bracket_optimum(prepared(instance)), ratio=ratio))


@given(schedules(max_jobs=5), RATIOS)
def test_the_last_dates_can_be_met_and_the_bound_is_valid(instance, ratio):
    levels = levels_of(instance, ratio)
    moves, workload = postpone_due_dates(levels), levels.plan.workload
    dates = np.zeros(len(workload), int)
    np.maximum.at(dates, levels.jobs[moves.order], levels.ends[moves.order])
    assert can_be_met(workload, dates)
    assert at_most(moves.bound, cheapest_plan(workload).cost)


@given(schedules(max_jobs=15, callables=False), RATIOS)
def test_the_dates_kept_cost_at_most_four_times_the_bound(instance, ratio):
    levels = levels_of(instance, ratio)
    moves = postpone_due_dates(levels)
    dates = undo_needless_moves(moves).dates
    assert can_be_met(levels.plan.workload, dates)
    assert at_most(levels.least_costs()[levels.ends == dates[levels.jobs]].sum(), 4 * moves.bound)


def test_without_a_proof_the_rounding_is_refined_down_to_a_quarter_of_eps():
    widest = []

    @gsp.stage
    def prove_nothing(levels, context):
        widest.append((levels.highest_costs() / levels.least_costs()).max())
        return levels.plan

    workload = preprocess_schedule(gsp.ScheduleInstance(durations=[1000, 9001]))
    plan = Plan(workload=workload).with_order([0, 1])
    refine_rounding(prove_nothing)(plan, gsp.Context.start(gsp.Options(eps=0.02)))
    assert np.allclose(widest, [1.025, 1.0125, 1.00625, 1.005], atol=2e-4)
