from gsp_fast.pipelines.auto_cover import auto_cover
from hypothesis import given

import gsp_fast as gsp
from gsp_fast.testing import covers
from tests.checks import assert_keeps_promise


@given(covers(max_tasks=9) | covers(max_tasks=4, max_count=9) | covers(length=1))
def test_it_equals_the_oracle(instance):
    result = gsp.solve(instance, auto_cover)
    assert_keeps_promise(instance, result, 1)
    assert result.status in ("optimal", "infeasible")
