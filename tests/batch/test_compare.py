import threading

import gsp_fast as gsp
from tests.commands.running import two_jobs


def test_an_interrupted_run_is_the_last_and_still_has_its_result():
    cancel = threading.Event()
    (result,) = gsp.compare(
        gsp.from_dict(two_jobs()), on_pipeline=lambda _: cancel.set(), cancel=cancel
    )
    assert (result.pipeline, result.stopped) == ("auto", "interrupted")
    assert result.cost in (6, 11)
