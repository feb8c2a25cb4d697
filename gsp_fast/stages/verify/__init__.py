"""Exact checks on the user's own numbers. They share no code with the solvers beyond the model."""

from .claims import verify
from .stored import verify_result

__all__ = ["verify", "verify_result"]
