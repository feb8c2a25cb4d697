"""`few-classes`: within 1 + eps of the optimum, with release dates and interruptions."""

from gsp_fast.compose import Pipeline, search
from gsp_fast.compose.pipeline import PREEMPTIVE
from gsp_fast.stages.few_classes import (
    bound_dearest_job,
    due_date_lp,
    earliest_due_date,
    find_classes,
    guess_expensive_job,
    round_costs,
    round_extreme_point,
)
from gsp_fast.stages.preprocess import preprocess_schedule
from gsp_fast.stages.restore import lay_out
from gsp_fast.stages.spread import coarse_to_fine, explain_gap, first_plan
from gsp_fast.stages.verify import verify

scheme = round_costs >> search(
    guess_expensive_job, bound=due_date_lp, candidate=round_extreme_point >> earliest_due_date
)

few_classes = Pipeline(
    name="few-classes",
    promise="1 + eps",
    takes=PREEMPTIVE,
    stages=preprocess_schedule
    >> first_plan
    >> bound_dearest_job
    >> find_classes
    >> coarse_to_fine(scheme)
    >> explain_gap
    >> lay_out
    >> verify,
)
