"""Scheduling through covers, by randomised geometric rounding."""

from .derandomise import derandomise
from .reduce import due_dates_of, reduce_to_cover

__all__ = ["derandomise", "due_dates_of", "reduce_to_cover"]
