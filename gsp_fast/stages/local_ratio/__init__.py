"""The local-ratio method of Bar-Noy et al., which covers a path within a factor of 4."""

from .choose import FACTOR, Choices, drop_needless_tasks, lower_costs

__all__ = ["FACTOR", "Choices", "drop_needless_tasks", "lower_costs"]
