"""Every pipeline that fits, on one instance."""

from collections.abc import Callable
from typing import Any

from gsp_fast.api import solve
from gsp_fast.compose.registry import pipelines_for
from gsp_fast.model.answer import Instance
from gsp_fast.model.result import Result


def compare(
    instance: Instance, *, on_pipeline: Callable[[str], None] | None = None, **options: Any
) -> list[Result]:
    """The result of each pipeline that takes the instance, in order of name.

    They run in turn, each with the whole time limit and the other `options` of `solve`.
    `on_pipeline` hears each name as its turn comes. An interrupted run is the last.
    """
    results = []
    for pipeline in pipelines_for(instance):
        if on_pipeline:
            on_pipeline(pipeline.name)
        results.append(solve(instance, pipeline, **options))
        if results[-1].stopped == "interrupted":
            break
    return results
