"""`speedup`: the optimal cost or less, on a machine that is at most 1 + eps times as fast."""

from gsp_fast.compose import Pipeline, search
from gsp_fast.compose.pipeline import ONE_RELEASE_DATE
from gsp_fast.stages.preprocess import preprocess_schedule
from gsp_fast.stages.restore import lay_out
from gsp_fast.stages.speedup import (
    allow_speedup,
    enumerate_patterns,
    fractional_matching,
    geometric_intervals,
    integral_matching,
    least_speed,
    open_pattern,
    read_shares,
    run_faster,
    slot_lp,
)
from gsp_fast.stages.spread import coarse_to_fine, explain_gap, first_plan
from gsp_fast.stages.verify import verify

round_shares = fractional_matching >> integral_matching >> run_faster

scheme = (
    geometric_intervals
    >> open_pattern
    >> search(enumerate_patterns, bound=slot_lp, candidate=read_shares >> round_shares)
)

speedup = Pipeline(
    name="speedup",
    promise="1, at a speed of at most 1 + eps",
    takes=ONE_RELEASE_DATE,
    stages=preprocess_schedule
    >> first_plan
    >> allow_speedup(losses=3)
    >> coarse_to_fine(scheme)
    >> least_speed
    >> explain_gap
    >> lay_out
    >> verify,
)
