"""Schedules jobs through covers, with three different cover pipelines behind one reduction.

Run it with `python examples/own_reduction.py`, or name one of its pipelines on the command line:
`gsp run examples/own_reduction.py:by_local_ratio jobs.csv`.
"""

import gsp_fast as gsp
from gsp_fast.compose.pipeline import ONE_RELEASE_DATE
from gsp_fast.generate import generate
from gsp_fast.stages.due_dates import bracket_optimum
from gsp_fast.stages.e_approx import derandomise, reduce_to_cover
from gsp_fast.stages.preprocess import preprocess_schedule
from gsp_fast.stages.restore import lay_out
from gsp_fast.stages.verify import verify


def scheduler(cover: gsp.Pipeline, factor: float = 1) -> gsp.Pipeline:
    """`factor` is what the cover pipeline still loses as its `eps` and `gap` go to 0."""
    through_covers = derandomise(reduce_to_cover >> cover.stages, cover_factor=factor)
    return gsp.Pipeline(
        name=f"through {cover.name}",
        promise=f"{factor:g}e + eps",
        takes=ONE_RELEASE_DATE,
        stages=preprocess_schedule >> bracket_optimum >> through_covers >> lay_out >> verify,
    )


by_local_ratio = scheduler(gsp.get_pipeline("ufp-local-ratio"), factor=4)
by_qptas = scheduler(gsp.get_pipeline("ufp-qptas"))
by_auto = scheduler(gsp.get_pipeline("auto"))

if __name__ == "__main__":
    jobs = generate("tardiness", 40, seed=1)
    for pipeline in (by_local_ratio, by_qptas, by_auto):
        result = gsp.solve(jobs, pipeline)
        print(
            f"{pipeline.name}: cost {result.cost}, at least {result.lower_bound}, "
            f"guarantee {result.guarantee:.2f}"
        )
