"""Hypothesis strategies and slow, exact oracles, for our tests and for fuzzing your own stages."""

from .oracles import optimum
from .strategies import cost_expressions, covers, schedules

__all__ = ["cost_expressions", "covers", "optimum", "schedules"]
