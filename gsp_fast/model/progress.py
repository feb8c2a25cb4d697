"""A glimpse of a run that is still going."""

import attrs


@attrs.frozen(kw_only=True)
class Progress:
    """The figures are unverified, and None where there is no news."""

    seconds: float
    stage: str
    cost: float | None = None
    lower_bound: float | None = None
    compiling: bool = False
    """A kernel is about to be compiled. That happens once, and the clock stands still for it."""
