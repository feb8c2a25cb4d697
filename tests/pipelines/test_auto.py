from hypothesis import given

import gsp_fast as gsp
from gsp_fast.testing import schedules
from tests.checks import assert_keeps_promise


@given(schedules(max_jobs=8))
def test_auto_equals_the_oracle(instance):
    assert_keeps_promise(instance, gsp.solve(instance), 1)


@given(schedules(releases=True, preemptive=False))
def test_auto_equals_the_oracle_without_preemption(instance):
    assert_keeps_promise(instance, gsp.solve(instance), 1)
