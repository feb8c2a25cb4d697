import numpy as np
from hypothesis import given

import gsp_fast as gsp
from gsp_fast.stages.local_ratio import drop_needless_tasks, lower_costs
from gsp_fast.testing import covers
from tests.checks import at_most, prepared
from tests.stages.exhaustive import cheapest_cover


@given(covers())
def test_the_chosen_tasks_are_a_cover_and_their_bound_is_valid(instance):
    path = prepared(instance)
    choices = lower_costs(path)
    chosen = np.isin(np.arange(len(path)), choices.order)
    assert path.selection(chosen * path.counts).taken is not None
    assert choices.bound <= cheapest_cover(path)


@given(covers(max_tasks=20, max_count=50, length=12))
def test_what_is_kept_is_needed_and_costs_at_most_four_times_the_bound(instance):
    path = prepared(instance)
    choices = lower_costs(path)
    kept = drop_needless_tasks(choices)
    assert at_most(kept.cost, 4 * choices.bound)
    for one in np.eye(len(path), dtype=int):
        assert path.selection(kept.taken - one).taken is None


@given(covers())
def test_with_no_time_there_is_still_a_cover(instance):
    context = gsp.Context.start(gsp.Options(time_limit=0))
    assert (lower_costs >> drop_needless_tasks)(prepared(instance), context).taken is not None
