"""The stages of `speedup-dp`, the paper's dynamic program over blocks of intervals."""

from .blocks import cut_blocks, job_windows
from .cells import open_cells
from .refine import refine_cells
from .route import cheapest_route, join_blocks

__all__ = [
    "cheapest_route",
    "cut_blocks",
    "job_windows",
    "join_blocks",
    "open_cells",
    "refine_cells",
]
