"""The stages of `auto` for jobs that have release dates and may be interrupted."""

from .beam import beam_search
from .draft import Draft
from .easy import shortest_remaining_first, solve_small_blocks
from .local_search import follow_prices, local_search
from .pricing import price_ticks
from .relaxation import relax_to_preemptive
from .split import in_rounds, join_blocks, split_into_blocks

__all__ = [
    "Draft",
    "beam_search",
    "follow_prices",
    "in_rounds",
    "join_blocks",
    "local_search",
    "price_ticks",
    "relax_to_preemptive",
    "shortest_remaining_first",
    "solve_small_blocks",
    "split_into_blocks",
]
