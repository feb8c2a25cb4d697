"""Stages, the ways to join them, and what it takes to run them."""

from .context import Context, Progress
from .pipeline import Pipeline
from .search import Incumbent, Node, search
from .stage import Stage, choose, stage

__all__ = [
    "Context",
    "Incumbent",
    "Node",
    "Pipeline",
    "Progress",
    "Stage",
    "choose",
    "search",
    "stage",
]
