"""Single-machine scheduling with job-dependent costs, and UFP-cover, with proven lower bounds."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import solve, warmup
    from .compose import Context, Pipeline, Stage, stage
    from .compose.registry import get_pipeline
    from .formats import from_dict, read, read_all, read_result, to_dict
    from .model.cover import CoverInstance, Demand
    from .model.errors import InputError, VerificationError
    from .model.options import Options
    from .model.result import Result
    from .model.schedule import ScheduleInstance
    from .stages.verify import verify_result

# Names load on first use, so that `gsp --help` pays for neither numpy nor numba.
_HOMES = {
    ".api": ("solve", "warmup"),
    ".compose": ("Context", "Pipeline", "Stage", "stage"),
    ".compose.registry": ("get_pipeline",),
    ".formats": ("from_dict", "read", "read_all", "read_result", "to_dict"),
    ".model.cover": ("CoverInstance", "Demand"),
    ".model.errors": ("InputError", "VerificationError"),
    ".model.options": ("Options",),
    ".model.result": ("Result",),
    ".model.schedule": ("ScheduleInstance",),
    ".stages.verify": ("verify_result",),
}

__all__ = [
    "Context",
    "CoverInstance",
    "Demand",
    "InputError",
    "Options",
    "Pipeline",
    "Result",
    "ScheduleInstance",
    "Stage",
    "VerificationError",
    "from_dict",
    "get_pipeline",
    "read",
    "read_all",
    "read_result",
    "solve",
    "stage",
    "to_dict",
    "verify_result",
    "warmup",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(home, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
