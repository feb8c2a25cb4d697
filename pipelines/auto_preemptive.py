"""`auto` for jobs that have release dates and may be interrupted."""

from gsp_fast.compose import Stage
from gsp_fast.stages.preemptive import (
    beam_search,
    follow_prices,
    in_rounds,
    join_blocks,
    local_search,
    price_ticks,
    shortest_remaining_first,
    solve_small_blocks,
    split_into_blocks,
)
from gsp_fast.stages.workload import Plan

with_preemption: Stage[Plan, Plan] = (
    split_into_blocks
    >> solve_small_blocks
    >> shortest_remaining_first
    >> in_rounds(local_search >> price_ticks >> follow_prices >> beam_search)
    >> join_blocks
)
