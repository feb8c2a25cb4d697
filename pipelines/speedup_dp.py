"""`speedup-dp`: the promise of `speedup`, by a dynamic program for durations of any range."""

from gsp_fast.compose import Pipeline, search
from gsp_fast.compose.pipeline import ONE_RELEASE_DATE
from gsp_fast.stages.preprocess import preprocess_schedule
from gsp_fast.stages.restore import lay_out
from gsp_fast.stages.speedup import allow_speedup, geometric_intervals, least_speed
from gsp_fast.stages.speedup_dp import (
    cheapest_route,
    cut_blocks,
    job_windows,
    join_blocks,
    open_cells,
    refine_cells,
)
from gsp_fast.stages.spread import coarse_to_fine, explain_gap, first_plan
from gsp_fast.stages.verify import verify

from .speedup import round_shares

scheme = (
    geometric_intervals
    >> job_windows
    >> cut_blocks
    >> open_cells
    >> search(refine_cells, bound=cheapest_route, candidate=join_blocks >> round_shares)
)

speedup_dp = Pipeline(
    name="speedup-dp",
    promise="1, at a speed of at most 1 + eps",
    takes=ONE_RELEASE_DATE,
    stages=preprocess_schedule
    >> first_plan
    >> allow_speedup(losses=5)
    >> coarse_to_fine(scheme)
    >> least_speed
    >> explain_gap
    >> lay_out
    >> verify,
)
